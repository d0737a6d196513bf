// Pointing at a plot and clicking on it, with a mouse, a finger or the keyboard.

import {clamp, element} from "../web/shared.js"
import {pixels_of} from "./pixels.js"
import {describe_point} from "./reading.js"

const MOVES = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1]}
const ZOOMS = {"+": 0.5, "=": 0.5, "-": 2}
const STRIDES = 40  // across a plot that has no pixels
const KEYS = "Arrow keys point, Enter clicks, + and − zoom, 0 resets."

export function take_pointing(picture, model, overlay) {
  const {sheet} = overlay
  const readout = element("output", {className: "readout"})
  picture.after(readout)
  let marked = null  // in the units of the axes; a mouse has Bokeh's hover instead

  const named = (at) => at && {[model.axes[0]]: at[0], [model.axes[1]]: at[1]}
  const scales = () => [overlay.plot.frame.x_scale, overlay.plot.frame.y_scale]
  const mark = (at) => {
    marked = at
    readout.textContent = at ? describe_point(overlay.plot.model, model.axes, at) : ""
    readout.style.bottom = at ? `calc(100% + 14px - ${scales()[1].compute(at[1])}px)` : ""
    overlay.draw()
  }
  const click = (at) => {
    overlay.on_click(named(at))
    model.takes_clicks && model.send_msg({click: at})
  }
  overlay.painters.push((pen, {x, y}) => {
    for (const [colour, width] of marked ? [["#fff", 5], ["#000", 2]] : []) {
      Object.assign(pen, {strokeStyle: colour, lineWidth: width})
      pen.strokeRect(x(marked[0]) - 7, y(marked[1]) - 7, 14, 14)
    }
  })
  model.on("revision", () => marked && queueMicrotask(() => mark(overlay.plot && marked)))

  const place_of = (event) => {
    const corner = picture.getBoundingClientRect()
    const pixel = [event.clientX - corner.left, event.clientY - corner.top]
    const is_on_tool = event.composedPath().some((part) => part.matches?.(".bk-Toolbar"))
    return overlay.plot?.frame.bbox.contains(...pixel) && !is_on_tool
      ? scales().map((scale, k) => scale.invert(pixel[k])) : null
  }
  let pressed = null
  const listen = (name, act) => picture.addEventListener(name, act, {capture: true})
  listen("pointerdown", (event) => { pressed = event })
  listen("pointerup", (event) => {
    const [at, is_finger] = [place_of(event), event.pointerType === "touch"]
    const moved = pressed ? Math.hypot(event.x - pressed.x, event.y - pressed.y) : Infinity
    if (at && moved < (is_finger ? 12 : 5)) {
      is_finger && mark(at)
      click(at)
    }
  })
  listen("pointermove", (event) => overlay.on_point(named(place_of(event))))
  picture.addEventListener("pointerleave", () => overlay.on_point(null))

  // A map is crossed by its pixels, and any other plot in equal steps on the screen.
  const stepped = (steps) => {
    const [{bbox}, pixels] = [overlay.plot.frame, pixels_of(overlay.plot.model)]
    const sides = [[bbox.left, bbox.right], [bbox.bottom, bbox.top]]
    return scales().map((scale, k) => {
      const [[start, end], axis] = [sides[k], pixels?.["xy"[k]]]
      const now = marked ? scale.compute(marked[k]) : (start + end) / 2
      const next = axis ? axis.centre(axis.index(scale.invert(now) + steps[k] * axis.step))
        : scale.invert(now + steps[k] * (end - start) / STRIDES)
      const pixel = scale.compute(next), inside = clamp(pixel, Math.min(start, end), Math.max(start, end))
      return inside === pixel ? next : scale.invert(inside)
    })
  }
  const zoom = (factor) => scales().forEach((scale, k) => {
    const [centre, {start, end}] = [scale.compute(marked[k]), scale.target_range]
    const [low, high] = [start, end].map((edge) => scale.invert(centre + factor * (edge - centre)))
    scale.source_range.is_categorical || scale.source_range.setv({start: low, end: high})
  })
  sheet.onkeydown = (event) => {
    const {key} = event
    if (!overlay.plot || event.ctrlKey || event.metaKey || event.altKey) {
      return
    }
    marked ??= stepped([0, 0])
    if (key in MOVES) {
      mark(stepped(MOVES[key].map((step) => step * (event.shiftKey ? 10 : 1))))
      overlay.on_point(named(marked))
    } else if (key === "Enter" || key === " ") {
      click(marked)
    } else if (key in ZOOMS || key === "0") {
      key === "0" ? overlay.plot.reset() : zoom(ZOOMS[key])
    } else {
      return
    }
    event.preventDefault()
  }
  sheet.onfocus = () => { readout.textContent ||= sheet.matches(":focus-visible") ? KEYS : "" }
  sheet.onblur = () => {
    mark(null)
    overlay.on_point(null)
  }
}
