// A plot in words: as a whole for those who cannot see it, and at a point for those with no mouse.

import {pixels_of} from "./pixels.js"

const MOST_CURVES = 6

const figure_of = (value) => Number.isFinite(value)
  ? `${+value.toPrecision(4)}`.replace(/^-/, "−") : "none"

function extent(values) {
  let [low, high] = [Infinity, -Infinity]
  for (const value of values) {
    [low, high] = [value < low ? value : low, value > high ? value : high]
  }
  return low === high ? `all ${figure_of(low)}` : `from ${figure_of(low)} to ${figure_of(high)}`
}

// Each line or set of points, with its name in the legend.
function curves_of(plot) {
  const items = [...plot.above, ...plot.center, ...plot.right].flatMap((part) => part.items ?? [])
  return plot.renderers.filter(({glyph}) => ["Line", "Scatter"].includes(glyph?.type)).map((one) => ({
    name: items.find(({renderers}) => renderers.includes(one))?.label?.value ?? "value",
    xs: one.data_source.data[one.glyph.x.field] ?? [],
    ys: one.data_source.data[one.glyph.y.field] ?? [],
  })).filter(({xs}) => xs.length).slice(0, MOST_CURVES)
}

export function describe_plot(plot, {heading, caption}) {
  const [across, upwards] = [plot.below, plot.left].map((side) => side?.[0]?.axis_label)
  const pixels = pixels_of(plot)
  if (pixels) {
    const ends = (axis) => extent([axis.centre(0), axis.centre(axis.count - 1)])
    return `${heading}. A map with ${across} ${ends(pixels.x)} across, and ${upwards} ` +
      `${ends(pixels.y)} upwards. Its values are ${extent(pixels.values)}.`
  }
  const curves = across && upwards ? curves_of(plot) : []
  return curves.length ? [`${heading}. ${upwards} against ${across}.`, ...curves.map(
    ({name, xs, ys}) => `${name}: ${extent(ys)}, and ${figure_of(ys.at(-1))} at ${figure_of(xs.at(-1))}.`,
  )].join(" ") : `${heading}. A diagram. ${caption}`
}

export function describe_point(plot, [across, upwards], [x, y]) {
  const pixels = pixels_of(plot)
  if (pixels) {
    const [column, row] = [pixels.x.index(x), pixels.y.index(y)]
    return `${across} = ${figure_of(pixels.x.centre(column))}, ${upwards} = ` +
      `${figure_of(pixels.y.centre(row))}: ${figure_of(pixels.values[row * pixels.x.count + column])}`
  }
  const found = curves_of(plot).map(({name, xs, ys}) => {
    const k = xs.reduce((best, at, n) => Math.abs(at - x) < Math.abs(xs[best] - x) ? n : best, 0)
    return {name, at: xs[k], value: ys[k]}
  })
  const [{at} = {}] = found.toSorted((a, b) => Math.abs(a.at - x) - Math.abs(b.at - x))
  const values = found.filter((it) => it.at === at).map((it) => `${it.name}: ${figure_of(it.value)}`)
  return across === "t" && found.length ? [`t = ${figure_of(at)}`, ...values].join(" · ")
    : `${across} = ${figure_of(x)}, ${upwards} = ${figure_of(y)}`
}
