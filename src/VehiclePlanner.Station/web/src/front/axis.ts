const paddingShare = 0.05;
const wantedIntervals = 6;
const maxTickSteps = 8;
/** Over fewer decades than this, a logarithmic axis has evenly spaced values for ticks. */
const minLogarithmicDecades = 0.7;
/** Over more decades than this, only powers of ten are ticks. */
const maxSubdividedDecades = 2.2;

const timesPowerOfTen = (multiples: number[], power: number): number[] =>
  multiples.map((multiple) => multiple * 10 ** power);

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
    const tight = high > low
      ? new Axis(low, high, 0, 1, logarithmic)
      : new Axis(0.9 * low, 1.1 * high || 1, 0, 1, logarithmic);
    return new Axis(tight.valueAt(-paddingShare), tight.valueAt(1 + paddingShare), start, end, logarithmic);
  }

  contains(value: number): boolean {
    return value >= this.low && value <= this.high;
  }

  pixelOf(value: number): number {
    const share = this.logarithmic
      ? Math.log(value / this.low) / Math.log(this.high / this.low)
      : (value - this.low) / (this.high - this.low);
    return this.start + share * (this.end - this.start);
  }

  valueAt(pixel: number): number {
    const share = (pixel - this.start) / (this.end - this.start);
    return this.logarithmic ? this.low * (this.high / this.low) ** share : this.low + share * (this.high - this.low);
  }

  ticks(): number[] {
    const decades = Math.log10(this.high / this.low);
    const isByDecade = this.logarithmic && decades > minLogarithmicDecades;
    const values = isByDecade ? this.ticksByDecade(decades) : this.evenTicks();

    // The rounding turns 0.30000000000000004 into 0.3.
    return values.filter((value) => this.contains(value)).map((value) => Number(value.toPrecision(8)));
  }

  private ticksByDecade(decades: number): number[] {
    const stride = Math.ceil(decades / wantedIntervals);
    const firstPower = Math.floor(Math.log10(this.low));
    const multiples = decades > maxSubdividedDecades ? [1] : [1, 2, 5];
    const powers = Array.from({ length: maxTickSteps }, (_, step) => firstPower + step * stride);
    return powers.flatMap((power) => timesPowerOfTen(multiples, power));
  }

  private evenTicks(): number[] {
    const roughStep = (this.high - this.low) / wantedIntervals;
    const roundSteps = timesPowerOfTen([1, 2, 5, 10], Math.floor(Math.log10(roughStep)));
    const step = roundSteps.find((candidate) => candidate >= roughStep) ?? roughStep;
    const first = Math.ceil(this.low / step);
    return Array.from({ length: maxTickSteps }, (_, index) => (first + index) * step);
  }
}
