// Draws the maps in this folder. Run it with Node after changing a layout: node config/maps/draw.mjs
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { URL } from "node:url";
import { crc32, deflateSync } from "node:zlib";

/** A wall from (x1, y1) to (x2, y2), in metres. */
const wall = (x1, y1, x2, y2, thickness) => (x, y) => {
  const length = Math.hypot(x2 - x1, y2 - y1);
  const along = ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / length;
  const across = ((x - x1) * (y2 - y1) - (y - y1) * (x2 - x1)) / length;
  return along >= 0 && along <= length && Math.abs(across) <= thickness / 2;
};

const fence = (side, thickness) => (x, y) => Math.min(x, y, side - x, side - y) < thickness;

/** A 2.4 m road barrier, by its centre and its direction in degrees. */
const barrier = ([x, y, degrees]) => {
  const dx = 1.2 * Math.cos((degrees * Math.PI) / 180);
  const dy = 1.2 * Math.sin((degrees * Math.PI) / 180);
  return wall(x - dx, y - dy, x + dx, y + dy, 0.4);
};

function draw(name, side, resolution, solids) {
  const cells = Math.round(side / resolution);
  const rows = Buffer.alloc(cells * (cells + 1));
  for (let row = 0; row < cells; row++) {
    for (let column = 0; column < cells; column++) {
      const x = (column + 0.5) * resolution;
      const y = (cells - row - 0.5) * resolution;
      rows[row * (cells + 1) + 1 + column] = solids.some((covers) => covers(x, y)) ? 0 : 254;
    }
  }
  const word = (value) => Buffer.from([value >>> 24, value >>> 16, value >>> 8, value]);
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return [word(data.length), body, word(crc32(body))];
  };
  const png = [
    Buffer.from("89504e470d0a1a0a", "hex"),
    ...chunk("IHDR", Buffer.concat([word(cells), word(cells), Buffer.from([8, 0, 0, 0, 0])])),
    ...chunk("IDAT", deflateSync(rows, { level: 9 })),
    ...chunk("IEND", Buffer.alloc(0)),
  ];
  writeFileSync(new URL(`${name}.png`, import.meta.url), Buffer.concat(png));
  const yaml = [
    `image: ${name}.png`,
    `resolution: ${resolution}`,
    "origin: [0, 0, 0]",
    "negate: 0",
    "occupied_thresh: 0.65",
    "free_thresh: 0.196",
  ];
  writeFileSync(new URL(`${name}.yaml`, import.meta.url), `${yaml.join("\n")}\n`);
}

// The way round by the north-west keeps farthest from a threat in the middle, but has to wind between barriers. The
// way by the south-east is straight, and is pushed a little nearer. That puts a cliff in the front.
const course = [
  [1.3, 16.6, 0], [4.0, 19.4, 0], [6.4, 19.4, 0], [1.3, 22.0, 0], [7.8, 20.6, 90], [11.0, 23.7, 90],
  [5.4, 8.4, 90], [5.0, 12.2, 90], [6.0, 17.8, 110], [11.4, 19.0, 0], [15.6, 19.8, 160], [9.6, 15.4, 45],
  [23.7, 9.4, 0], [21.4, 9.4, 0], [19.6, 8.2, 60], [18.2, 6.2, 50], [16.6, 4.0, 60], [15.4, 1.4, 75],
  [9.4, 4.6, 0], [13.2, 8.8, 20], [17.2, 13.4, 90], [8.6, 9.8, 135], [14.6, 16.0, 135], [18.8, 17.6, 100],
];
draw("course", 25, 0.05, [fence(25, 0.1), ...course.map(barrier)]);

const block = ([left, bottom, right, top]) => (x, y) => x >= left && x <= right && y >= bottom && y <= top;

// Long buildings, which leave a few distinct ways past a threat in the middle.
const site = [
  [70, 110, 170, 130], [110, 130, 130, 210], [0, 270, 90, 290], [130, 280, 150, 400],
  [200, 330, 320, 350], [270, 250, 290, 300], [340, 250, 450, 270], [300, 130, 320, 210],
  [210, 50, 230, 150], [280, 70, 400, 90], [370, 140, 400, 200], [50, 340, 90, 390],
];
draw("site", 450, 0.5, site.map(block));

// Many small buildings, whose shadows make a front with deep dents.
const town = [
  [60, 70, 110, 100], [150, 30, 180, 110], [230, 60, 300, 85], [350, 40, 380, 120],
  [30, 160, 60, 240], [100, 160, 170, 185], [215, 130, 245, 200], [290, 170, 370, 195],
  [400, 190, 425, 270], [90, 240, 115, 310], [170, 240, 250, 265], [300, 240, 330, 320],
  [30, 350, 100, 375], [170, 330, 195, 410], [240, 340, 310, 365], [360, 320, 400, 350],
];
draw("town", 450, 0.5, town.map(block));
