/** The t for which Student's distribution with so many degrees of freedom has this probability between −t and t. */
export function studentQuantile(probability: number, freedom: number): number {
  // With t = √ν·tan θ, the probability is a finite series in cos θ.
  const within = (angle: number): number => {
    const [cos, isOdd] = [Math.cos(angle), freedom % 2 === 1];
    let sum = 0;
    for (let k = Number(isOdd), term = isOdd ? cos : 1; k <= freedom - 2; k += 2) {
      sum += term;
      term *= (cos * cos * (k + 1)) / (k + 2);
    }
    return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
  };
  let [low, high] = [0, Math.PI / 2];
  for (let step = 0; step < 56; step++)
    if (within((low + high) / 2) < probability) low = (low + high) / 2;
    else high = (low + high) / 2;
  return Math.sqrt(freedom) * Math.tan(low);
}
