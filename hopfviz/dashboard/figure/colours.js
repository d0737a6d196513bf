// Switches a map between its two colour scales, which plots/maps.py leaves on the colour mapper.

const KEPT_HERE = {sync: false}
const SHADES = `return !unit ? xs : xs.map((image) => new image.constructor(image.map((value) =>
  Math.sign(value - centre) * Math.log10(1 + Math.abs(value - centre) / unit)), image.shape))`

// Bokeh keeps copies of a glyph for selections and for zooming, which all draw on one canvas.
function copies_of(renderer) {
  const view = Bokeh.index.find_one(renderer)
  const names = ["glyph", "selection_glyph", "nonselection_glyph", "muted_glyph", "decimated_glyph"]
  return names.map((name) => view?.[name]?.model ?? renderer[name]).filter((copy) => copy?.image)
}

export function recolour(plot, magnified, palette) {
  const {glyph} = plot.renderers[0]
  const bar = plot.right.find((part) => part.type === "ColorBar")
  if (glyph.type !== "Image" || !bar) {
    return
  }
  const {label, limits: [low, high], signed, unit, centre, ticks} = glyph.color_mapper.tags[+magnified]
  if (unit || glyph.image.transform) {
    const transform = glyph.image.transform ?? new Bokeh.Models.CustomJSTransform({v_func: SHADES})
    const is_new = transform.args.unit !== unit || transform.args.centre !== centre
    transform.setv({args: {unit, centre}}, KEPT_HERE)
    for (const copy of copies_of(plot.renderers[0])) {
      copy.image.transform || copy.setv({image: {field: "image", transform}}, KEPT_HERE)
    }
    is_new && glyph.transformchange.emit()
  }
  const colours = signed ? palette : palette.slice(palette.length >> 1)
  glyph.color_mapper.setv({low, high, palette: colours}, KEPT_HERE)
  const places = unit ? ticks.map(([place]) => place).sort((a, b) => a - b)
    : new Bokeh.Models.BasicTicker().get_ticks_no_defaults(low, high, NaN, 6).major
  bar.ticker.setv({ticks: places}, KEPT_HERE)
  bar.setv({major_label_overrides: new Map(ticks)}, KEPT_HERE)
  plot.right.find((part) => part.type === "Title").setv({text: label}, KEPT_HERE)
}
