// All that surrounds a plot. Text is set with textContent, so none of it is markup.

import {cursor_of, element, figures, follow} from "../web/shared.js"
import {write_explained} from "../web/terms.js"
import {recolour} from "./colours.js"
import {follow_cut} from "./cuts.js"
import {glide} from "./glide.js"
import {draw_cursor, make_overlay} from "./overlay.js"
import {take_pointing} from "./pointing.js"
import {describe_plot} from "./reading.js"
import {share_menu} from "./share.js"

const SKELETON = `
  <header>
    <h2></h2>
    <button class="switch"></button>
    <button class="pin">Pin</button>
    <details><summary>Share</summary><menu role="group"></menu></details>
  </header>
  <ul class="pins"></ul>
  <progress max="1" aria-label="Progress"></progress>
  <div class="stage">
    <div class="picture"></div><p class="problem" role="status"><b></b><span></span></p>
  </div>
  <footer><p class="note"></p><p class="caption"></p></footer>`

function pin_chip(model, {label, subtract}, number) {
  const chip = element("li", {title: label})
  chip.append(element("span", {textContent: label}))
  if (subtract !== null) {
    const onclick = () => model.send_msg({subtract: number})
    chip.append(element("button", {textContent: "Difference", ariaPressed: subtract, onclick}))
  }
  const onclick = () => model.send_msg({unpin: number})
  chip.append(element("button", {textContent: "×", ariaLabel: `Remove the pin ${label}`, onclick}))
  return chip
}

export function build_frame({model, view}) {
  const frame = element("figure", {innerHTML: SKELETON})
  frame.dataset.figure = model.figure
  const find = (selector) => frame.querySelector(selector)
  const [picture, bar, pin, toggle] = [".picture", "progress", ".pin", ".switch"].map(find)
  picture.append(model.get_child("plot"))
  find(".caption").before(model.get_child("formula"))

  const cursor = cursor_of(model.figure.split(".")[0])
  const plot = () => view.model.document?.get_model_by_id(model.figure_id)
  const overlay = make_overlay(picture, model, view)
  const parts = figures[model.figure] = {frame, find, model, cursor, plot, overlay}
  overlay.painters.push((pen, axes) => draw_cursor(pen, axes, model, cursor))
  overlay.on_click = (point) => {
    if (cursor.t !== null) {
      const t = "t" in point ? Math.max(Math.round(2 * point.t) / 2, 0) : cursor.t
      const site = cursor.site !== null && "site" in point ? Math.round(point.site) : cursor.site
      cursor.move({t, site, playing: false}, true)
    }
  }
  take_pointing(picture, model, overlay)
  cursor.listen(model, overlay.draw)
  model.on("marks", overlay.draw)

  follow(model, "heading", (text) => { find("h2").textContent = find("h2").title = text })
  follow(model, "caption", (text) => write_explained(find(".caption"), text, model.terms))
  follow(model, "note", (text) => write_explained(find(".note"), text, model.terms))
  follow(model, "problem", (text) => { find(".problem span").textContent = text })
  follow(model, "status", (status) => { frame.dataset.status = status })
  follow(model, "progress", (done) => {
    done === null ? bar.removeAttribute("value") : bar.value = done
  })
  follow(model, "pins", (pins) => {
    find(".pins").replaceChildren(...pins.map((one, number) => pin_chip(model, one, number)))
  })
  follow(model, "pin_room", (room) => {
    const title = room ? "Keep this, to compare it with what comes next" : "Remove a pin first"
    Object.assign(pin, {hidden: room === null, disabled: !room, title})
  })
  const [after_cut, when_current] = follow_cut(parts)
  const send = (message) => when_current(() => model.send_msg(message))
  pin.onclick = () => send("pin")

  const colour = () => {
    Object.assign(toggle, {textContent: model.switch, hidden: !model.switch})
    toggle.ariaPressed = model.magnified
    if (model.palette.length && plot()) {
      recolour(plot(), model.magnified, model.palette)
    }
  }
  model.on("magnified", colour)
  overlay.on_attach = colour
  toggle.onclick = () => { model.magnified = !model.magnified }

  const after_glide = glide(model, plot)
  follow(model, "revision", (revision) => queueMicrotask(() => {  // once all else has arrived
    find(".problem b").textContent = revision ? "Out of date. " : "Not drawn. "
    colour()
    after_cut()
    after_glide()
    overlay.attach()
    overlay.sheet.ariaLabel = plot() ? describe_plot(plot(), model) : "Not drawn yet"
    frame.dataset.revision = revision
  }))
  share_menu(model, find("details"), send, (problem) => { find(".note").textContent = problem })
  return parts
}
