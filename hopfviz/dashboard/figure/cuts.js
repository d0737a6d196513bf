// Takes a cut from the pixels of its map as the cursor moves. Once the cursor rests, the server
// sends the cut from the whole result, which differs only for a map that had to be reduced.

import {figures} from "../web/shared.js"
import {pixels_of} from "./pixels.js"

const UNSENT = {sync: false}

function fit_range(plot) {
  const heights = plot.renderers.flatMap(
    ({glyph, data_source}) => [...data_source.data[glyph.y?.field] ?? []].filter(Number.isFinite))
  const [low, high] = [Math.min(...heights), Math.max(...heights)]
  const margin = 0.06 * (high - low) || 0.1 * Math.abs(high) || 1
  if (heights.length) {
    const [start, end] = [low - margin, high + margin]
    plot.y_range.setv({start, end, reset_start: start, reset_end: end}, UNSENT)
  }
}

// Of the two functions returned, the first is to be called after each new picture. The second
// stops the cursor, and does something once the server has the cut that is on show.
export function follow_cut({frame, find, model, cursor, plot}) {
  let [shown, waiting] = [null, []]
  const fixed_axis = () => model.axes[0] === "t" ? "site" : "t"

  const move = () => {
    const [map, fixed] = [figures[model.cut.of], fixed_axis()]
    const pixels = map?.model.status === "ready" && plot() && pixels_of(map.plot())
    if (!pixels || cursor[fixed] === (shown ?? model.cut.at)) {
      return
    }
    shown = cursor[fixed]
    const {x, y, values} = pixels
    const [row, column] = [y.index(cursor.t), x.index(cursor.site)]
    const axis = fixed === "t" ? x : y
    const places = Array.from({length: axis.count}, (_, k) => axis.centre(k))
    const heights = places.map(
      (_, k) => values[fixed === "t" ? row * x.count + k : k * x.count + column])
    const set = ({glyph, data_source}, across, upwards) => data_source.setv(
      {data: {[glyph.x.field]: across, [glyph.y.field]: upwards}}, UNSENT)
    const [real, next] = plot().renderers
    set(real, places, heights)
    if (/(^|, )Im$/.test(next?.name)) {  // the map does not hold the imaginary part
      set(next, [], [])
    }
    fit_range(plot())
    const place = fixed === "t" ? `t = ${y.centre(row)}` : `site ${x.centre(column)}`
    const renamed = (text) => text.replace(/t = [\d.]+|site -?\d+/, place)
    find("h2").textContent = renamed(model.heading)
    const entry = plot().above.find((part) => part.items)?.items[0]
    entry?.setv({label: {value: renamed(entry.label.value)}}, UNSENT)
    frame.classList.add("current")
  }
  cursor.listen(model, move)
  model.on("status", () => {
    if (figures[model.cut.of]?.model.status !== "ready") {
      frame.classList.remove("current")
    }
  })

  const flush = () => {
    if (!model.cut.of || model.cut.at === cursor[fixed_axis()]) {
      waiting.splice(0).forEach((act) => act())
    }
  }
  const when_current = (act) => {
    model.cut.of && cursor.move({playing: false}, true)
    waiting.push(act)
    flush()
  }
  let has_moved = false
  const after_picture = () => {
    has_moved ||= shown !== null
    shown = null
    frame.classList.remove("current")
    if (has_moved && plot()) {
      find("h2").textContent = model.heading
      fit_range(plot())
    }
    move()
    flush()
  }
  return [after_picture, when_current]
}
