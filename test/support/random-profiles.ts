import { profileFromNodes } from '../../src/profile/nodes.js';

const between = (random, min, max) => min + (max - min) * random.uniform();

function layered(random, ground, slopeOfLayer, layers = 2 + random.index(6)) {
  const top = between(random, 80, 130);
  const heights = [0, ...Array.from({ length: layers - 1 }, () => between(random, 1, top - 1)), top].sort(
    (a, b) => a - b,
  );
  const lg = [ground];
  for (let i = 1; i < heights.length; i++)
    lg.push(Math.max(-16, Math.min(8, lg[i - 1] + slopeOfLayer(i) * (heights[i] - heights[i - 1]))));
  return profileFromNodes(heights, lg);
}

const rising = (random) => 1 / (Math.LN10 * 4 * Math.exp(0.5 * random.normal()));

/** Families of profiles, each a function of a seeded random stream. */
export const FAMILIES = {
  knees: (random) => layered(random, between(random, -14.5, -13), () => rising(random)),
  steep: (random) =>
    layered(
      random,
      between(random, -14.5, -13),
      () => 1 / (Math.LN10 * Math.exp(between(random, -0.7, 3.4))),
    ),
  falling: (random) =>
    layered(random, between(random, -14, -12), (i) => (i % 3 === 2 ? -0.6 : 1.3) * rising(random)),
  lossy: (random) => layered(random, between(random, -10, -7), () => 0.6 * rising(random)),
  sheet(random) {
    const [at, half] = [between(random, 30, 85), 10 ** between(random, -2.5, 0)];
    const lgAt = (h) => -13.8 + 0.11 * h;
    const heights = [0, at - half, at, at + half, 100];
    return profileFromNodes(
      heights,
      heights.map((h) => lgAt(h) + (h === at ? between(random, -3, 4) : 0)),
    );
  },
  metal(random) {
    const wall = between(random, 40, 90);
    return profileFromNodes(
      [0, wall, wall + 10 ** between(random, -3, 1), 110],
      [-14, between(random, -13, -7), between(random, 0, 7), 8],
    );
  },
};
