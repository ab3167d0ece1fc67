# shellcheck shell=bash
# The program itself knows its commands and flags. Where it offers none, or a value is due, bash offers files.
_vehicle_planner() {
  local word=${COMP_WORDS[COMP_CWORD]} line="${COMP_WORDS[*]:1:COMP_CWORD}" offered
  offered=$("$1" "[suggest:${#line}]" "$line" 2>/dev/null)
  [[ $word == -* ]] || offered=$(grep -v '^[-/]' <<<"$offered")
  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$word")
}
complete -o default -F _vehicle_planner vehicle-planner
