// Switches a map between its two colour scales, which plots/maps.py leaves on the colour mapper.

const KEPT_HERE = {sync: false}
const SHADES = `return !unit ? xs : xs.map((image) => new image.constructor(image.map((value) =>
  Math.sign(value - centre) * Math.log10(1 + Math.abs(value - centre) / unit)), image.shape))`

export function recolour(plot, magnified, palette) {
  const {glyph} = plot.renderers[0]
  const bar = plot.right.find((part) => part.type === "ColorBar")
  if (glyph.type !== "Image" || !bar) {
    return
  }
  const {label, limits: [low, high], signed, unit, centre, ticks} = glyph.color_mapper.tags[+magnified]
  const before = glyph.image.transform?.args ?? {unit: 0, centre: 0}
  if (before.unit !== unit || before.centre !== centre) {
    const transform = new Bokeh.Models.CustomJSTransform({args: {unit, centre}, v_func: SHADES})
    glyph.setv({image: {field: "image", transform}}, KEPT_HERE)
  }
  const colours = signed ? palette : palette.slice(palette.length >> 1)
  glyph.color_mapper.setv({low, high, palette: colours}, KEPT_HERE)
  const places = unit ? ticks.map(([place]) => place).sort((a, b) => a - b)
    : new Bokeh.Models.BasicTicker().get_ticks_no_defaults(low, high, NaN, 6).major
  bar.ticker.setv({ticks: places}, KEPT_HERE)
  bar.setv({major_label_overrides: new Map(ticks)}, KEPT_HERE)
  plot.right.find((part) => part.type === "Title").setv({text: label}, KEPT_HERE)
}
