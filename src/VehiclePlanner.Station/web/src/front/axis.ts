/** Maps values to pixels, linearly or by their logarithm. */
export class Axis {
  constructor(
    readonly low: number,
    readonly high: number,
    readonly start: number,
    readonly end: number,
    readonly logarithmic = false,
  ) {}

  /** One with a little room around these values. */
  static around(low: number, high: number, start: number, end: number, logarithmic = false): Axis {
    const tight = high > low ? new Axis(low, high, 0, 1, logarithmic) : new Axis(0.9 * low, 1.1 * high || 1, 0, 1, logarithmic);
    return new Axis(tight.valueAt(-0.05), tight.valueAt(1.05), start, end, logarithmic);
  }

  pixelOf(value: number): number {
    const share = this.logarithmic ? Math.log(value / this.low) / Math.log(this.high / this.low) : (value - this.low) / (this.high - this.low);
    return this.start + share * (this.end - this.start);
  }

  valueAt(pixel: number): number {
    const share = (pixel - this.start) / (this.end - this.start);
    return this.logarithmic ? this.low * (this.high / this.low) ** share : this.low + share * (this.high - this.low);
  }

  ticks(): number[] {
    const decades = Math.log10(this.high / this.low);
    const roundOnes = (power: number, multiples: number[]): number[] => multiples.map((multiple) => multiple * 10 ** power);
    let values: number[];
    if (this.logarithmic && decades > 0.7) {
      const stride = Math.ceil(decades / 6);
      values = Array.from({ length: 8 }, (_, step) => Math.floor(Math.log10(this.low)) + step * stride)
        .flatMap((power) => roundOnes(power, decades > 2.2 ? [1] : [1, 2, 5]));
    } else {
      const rough = (this.high - this.low) / 6;
      const step = roundOnes(Math.floor(Math.log10(rough)), [1, 2, 5, 10]).find((candidate) => candidate >= rough) ?? rough;
      values = Array.from({ length: 8 }, (_, index) => (Math.ceil(this.low / step) + index) * step);
    }
    return values.filter((value) => value >= this.low && value <= this.high).map((value) => Number(value.toPrecision(8)));
  }
}
