import { bitLength, shift } from "./integer.js";

/** 5^n as [m, e] with value m·2^e, cut to `bits`; exact while it fits. */
function powerOfFive(n: number, bits: number): [bigint, number] {
  if (n === 0) return [1n, 0];
  const [root, exponent] = powerOfFive(Math.floor(n / 2), bits);
  const power = root * root * (n % 2 === 1 ? 5n : 1n);
  const excess = Math.max(0, bitLength(power) - bits);
  return [power >> BigInt(excess), 2 * exponent + excess];
}

/** size·2^exponent·10^tens to the nearest integer. */
function scaledInteger(size: bigint, exponent: number, tens: number, bits: number): bigint {
  const [fives, twos] = powerOfFive(Math.abs(tens), bits);
  if (tens >= 0) return shift(size * fives, exponent + tens + twos);
  const count = exponent + tens - twos;
  const denominator = shift(fives, Math.max(0, -count));
  return (2n * shift(size, Math.max(0, count)) + denominator) / (2n * denominator);
}

/** mantissa·2^exponent to `digits` significant digits, ties away from zero, trailing zeros kept. */
export function formatDecimal(mantissa: bigint, exponent: number, digits: number): string {
  if (mantissa === 0n) return "0";
  if (mantissa < 0n) return "-" + formatDecimal(-mantissa, exponent, digits);
  const length = bitLength(mantissa);
  // Wide enough that the power of five is exact whenever a tie is possible.
  const bits = 2 * length + 8 * digits + 4096;
  let decade = Math.floor((length + exponent - 1) * Math.log10(2) - 0.01) - 1;
  let text: string;
  do text = scaledInteger(mantissa, exponent, digits - 1 - ++decade, bits).toString();
  while (text.length > digits);

  const pointAfter = (count: number): string =>
    count < digits ? `${text.slice(0, count)}.${text.slice(count)}` : text.padEnd(count, "0");
  if (decade < -6 || decade >= Math.max(digits, 21)) return `${pointAfter(1)}e${decade > 0 ? "+" : ""}${decade}`;
  return decade < 0 ? `0.${"0".repeat(-decade - 1)}${text}` : pointAfter(decade + 1);
}
