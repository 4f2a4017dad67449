// How many digits of a number a chart shows.

const MOST = 15;

/** To so many significant digits, but with all of its whole part and a decimal. */
export function rounded(value, digits) {
  if (Number.isInteger(value)) return value;
  const whole = Math.abs(value).toFixed(0).length;
  return +value.toPrecision(Math.min(MOST, Math.max(digits, whole + 1)));
}

/** The labels of an axis, which differ if its ends do. */
export function ends(low, high) {
  let digits = 5;
  while (digits < MOST && low !== high && rounded(low, digits) === rounded(high, digits)) digits += 1;
  return [low, high].map((value) => String(rounded(value, digits)));
}
