#!/usr/bin/env bash
# Makes a private CA in a folder, unless it has one, and then a certificate that the CA signs.
set -euo pipefail

if (($# < 2)) || [[ ! $2 =~ ^[[:alnum:]][[:alnum:]._-]*$ || $2 == ca ]]; then
  echo "Usage: $0 FOLDER NAME [ADDRESS]...
Writes NAME.crt and NAME.key. A broker's certificate needs each host name and IP address that it is reached by.
Example: $0 certs broker 10.0.0.5 husky-1.local" >&2
  exit 2
fi

mkdir -p "$1"
cd "$1"
name=$2
if [[ -e $name.key ]]; then
  echo "$1/$name.key exists, and is left alone. Delete it to renew the certificate." >&2
  exit 2
fi

# issue NAME DAYS OPTION...
issue() {
  local said
  said=$(openssl req -x509 -config /dev/null -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes \
    -keyout "$1.key" -out "$1.crt" -subj "/CN=$1" -days "$2" "${@:3}" 2>&1) || { echo "$said" >&2 && rm -f "$1.key" && exit 1; }
  echo "Wrote $PWD/$1.crt and $1.key"
}

[[ -e ca.crt ]] || issue ca 7300 -addext basicConstraints=critical,CA:true -addext keyUsage=critical,keyCertSign

names=DNS:$name
for address in "${@:3}"; do
  if [[ $address =~ ^[0-9.]+$ || $address == *:* ]]; then names+=,IP:$address; else names+=,DNS:$address; fi
done
issue "$name" 825 -CA ca.crt -CAkey ca.key -addext basicConstraints=CA:false -addext "subjectAltName=$names"
