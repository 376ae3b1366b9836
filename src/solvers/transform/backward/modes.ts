/** A stretch on which ρ·u_t = (K·u_x)_x − v·u_x − c·u has constant coefficients. */
export interface Layer {
  readonly from: number;
  readonly to: number;
  readonly capacity: number;
  readonly conductivity: number;
  readonly velocity: number;
  readonly decay: number;
}

/** X = e^p·y, where p′ = v/(2K). The y are orthogonal with the weight ρ. */
export interface Mode {
  readonly rate: number;
  readonly y: (x: number) => number;
}

export function layerAt(layers: readonly Layer[], x: number): number {
  return Math.max(
    0,
    layers.findLastIndex(({ from }) => from <= x),
  );
}

/** p, counted from the middle of its range. */
export function liftAt(layers: readonly Layer[], x: number): number {
  return layers.reduce(
    (p, { from, to, velocity, conductivity }) =>
      p + ((Math.max(from, Math.min(x, to)) - (from + to) / 2) * velocity) / (2 * conductivity),
    0,
  );
}

function kappaSquared({ capacity, conductivity, velocity, decay }: Layer, rate: number): number {
  return (rate * capacity - decay - velocity ** 2 / (4 * conductivity)) / conductivity;
}

/** y and y′ at the distance h, where y″ = −κ²y. */
function carried(square: number, [y, slope]: readonly [number, number], h: number): [number, number] {
  const k = Math.sqrt(Math.abs(square));
  const [cos, sin] =
    square > 0 ? [Math.cos(k * h), Math.sin(k * h) / k] : [Math.cosh(k * h), k === 0 ? h : Math.sinh(k * h) / k];
  return [y * cos + slope * sin, slope * cos - y * square * sin];
}

/** From y = 0 at the left end, keeping y and the flux K·y′ + v·y/2 continuous. Gives (y, y′) at the start of each layer, and the zeros passed. */
function shoot(layers: readonly Layer[], rate: number): { starts: [number, number][]; zeros: number } {
  const starts: [number, number][] = [];
  let [y, flux, zeros] = [0, 1, 0];
  for (const layer of layers) {
    const [square, h] = [kappaSquared(layer, rate), layer.to - layer.from];
    const start: [number, number] = [y, (flux - (layer.velocity * y) / 2) / layer.conductivity];
    const [next, slope] = carried(square, start, h);
    const phase = Math.atan2(y * Math.sqrt(square), start[1]) / Math.PI;
    zeros +=
      square > 0 ? Math.floor(phase + (Math.sqrt(square) * h) / Math.PI) - Math.floor(phase) : Number(y * next < 0);
    starts.push(start);
    [y, flux] = [next, layer.conductivity * slope + (layer.velocity * next) / 2];
  }
  return { starts, zeros };
}

/** The first modes that vanish at both ends. The k-th rate is where the k-th zero enters, so bisection misses none. */
export function modesOf(layers: readonly Layer[], count: number): Mode[] {
  let low = Math.min(...layers.map(({ decay, capacity }) => decay / capacity));
  const length = layers.at(-1)!.to - layers[0]!.from;
  return Array.from({ length: count }, (_, k) => {
    let width = layers[0]!.conductivity / layers[0]!.capacity / length ** 2;
    while (width < 1e300 && !(shoot(layers, low + width).zeros > k)) width *= 2;
    for (let step = 0; step < 64; step++) if (!(shoot(layers, low + (width /= 2)).zeros > k)) low += width;
    const [rate, { starts }] = [low, shoot(layers, low)];
    const squares = layers.map((layer) => kappaSquared(layer, rate));
    const height = Math.max(
      ...starts.map(([y, slope], j) => Math.hypot(y, slope / Math.max(1 / length, Math.sqrt(Math.abs(squares[j]!))))),
    );
    const y = (x: number): number => {
      const j = layerAt(layers, x);
      return carried(squares[j]!, starts[j]!, x - layers[j]!.from)[0] / height;
    };
    return { rate, y };
  });
}
