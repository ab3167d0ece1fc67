// Reads a recording with the format's reference library, and prints how many messages each topic has.
import { McapStreamReader } from "@mcap/core";
import { readFileSync } from "node:fs";
import { argv, stdout } from "node:process";

const reader = new McapStreamReader();
reader.append(readFileSync(argv[2]));
const topics = new Map();
const counts = {};
for (let record = reader.nextRecord(); record; record = reader.nextRecord()) {
  if (record.type === "Channel") topics.set(record.id, record.topic);
  if (record.type === "Message") {
    const topic = topics.get(record.channelId);
    counts[topic] = (counts[topic] ?? 0) + 1;
  }
}
stdout.write(JSON.stringify({ isWhole: reader.done(), counts }));
