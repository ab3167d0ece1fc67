// Reads a recording with the format's reference library, and prints how many messages each topic has.
import { McapStreamReader } from "@mcap/core";
import { readFileSync } from "node:fs";
import { argv, stdout } from "node:process";

const reader = new McapStreamReader();
reader.append(readFileSync(argv[2]));
const [topics, counts] = [new Map(), {}];
for (let record; (record = reader.nextRecord()); ) {
  if (record.type === "Channel") topics.set(record.id, record.topic);
  if (record.type === "Message") counts[topics.get(record.channelId)] = (counts[topics.get(record.channelId)] ?? 0) + 1;
}
stdout.write(JSON.stringify({ isWhole: reader.done(), counts }));
