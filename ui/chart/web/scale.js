// From the plan's time to the chart's x and back. They differ once closed time is folded away.

const FOLD_SHARE = 1 / 40; // of a usual open stretch: a fold stays in sight as a thin band

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

class Scale {
  constructor(closed) {
    const open = closed.map(([start], at) => start - (closed[at - 1]?.[1] ?? 0)).sort((a, b) => a - b);
    const band = (open[Math.floor(open.length * 0.75)] || Infinity) * FOLD_SHARE;
    this.closed = closed;
    this.times = [0];
    this.xs = [0];
    for (const [start, end] of closed) {
      const x = this.xs.at(-1) + start - this.times.at(-1);
      this.times.push(start, end);
      this.xs.push(x, x + Math.min(end - start, band));
    }
  }

  x(time) {
    return interpolate(time, this.times, this.xs);
  }

  time(x) {
    return interpolate(x, this.xs, this.times);
  }

  isFolded(time) {
    return this.closed.some(([start, end]) => start < time && time <= end - 1e-9);
  }
}

function interpolate(value, from, to) {
  let [low, high] = [0, from.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= value) low = middle;
    else high = middle;
  }
  const slope = high < from.length && value > 0 ? (to[high] - to[low]) / (from[high] - from[low]) : 1;
  return to[low] + (value - from[low]) * slope;
}

// The part of the plan that is in sight, and its place on the screen.
class Viewport {
  constructor(scale, from, to, pixels) {
    Object.assign(this, { scale, from, to, pixels, perX: pixels / (to - from) });
  }

  pixel(time) {
    return (this.scale.x(time) - this.from) * this.perX;
  }

  timeAt(pixel) {
    return this.scale.time(this.from + pixel / this.perX);
  }

  // [left, right] in pixels, or null if out of sight.
  clip(start, end) {
    const [left, right] = [Math.max(0, this.pixel(start)), Math.min(this.pixels, this.pixel(end))];
    return left < right ? [left, right] : null;
  }
}
