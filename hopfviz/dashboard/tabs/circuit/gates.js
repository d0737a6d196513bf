// The number of gates in a light cone of n layers, in words.
export const gates = (n) => `${(n * (n + 1) / 2).toLocaleString("en")} gate${n > 1 ? "s" : ""}`
