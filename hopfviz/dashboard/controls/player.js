// The player of a tab's time cursor.

import {clamp, cursor_of, element} from "../web/shared.js"

const SLOWEST = 550  // milliseconds on each layer

const SKELETON = `
  <button class="play"></button>
  <button aria-label="Previous layer">‹</button>
  <input type="range" min="0" step="0.5" aria-label="Time cursor">
  <button aria-label="Next layer">›</button>
  <output></output>`

export function render({model}) {
  const bar = element("div", {className: "player", innerHTML: SKELETON})
  const [play, back, slider, forward, clock] = bar.children
  const cursor = cursor_of(model.tab)
  let started = null

  const go = (t, settled) => cursor.move({t: clamp(t, 0, model.end), playing: false}, settled)
  const advance = (run) => {
    if (!cursor.playing || run !== started) {
      return
    }
    const pause = Math.min(SLOWEST, 1000 * model.seconds / (2 * model.end))
    const t = run.t + Math.floor((performance.now() - run.at) / pause) / 2
    if (t >= model.end || !bar.checkVisibility()) {
      return go(t, true)
    }
    if (t !== cursor.t) {
      cursor.move({t})
    }
    requestAnimationFrame(() => advance(run))
  }
  play.onclick = () => {
    if (cursor.playing) {
      return go(cursor.t, true)
    }
    started = {t: cursor.t >= model.end ? 0 : cursor.t, at: performance.now()}
    cursor.move({t: started.t, playing: true})
    advance(started)
  }
  back.onclick = () => go(cursor.t - 0.5, true)
  forward.onclick = () => go(cursor.t + 0.5, true)
  slider.oninput = () => go(slider.valueAsNumber, false)
  slider.onchange = () => go(slider.valueAsNumber, true)

  cursor.listen(model, (settled) => {
    play.textContent = cursor.playing ? "Pause" : "Play"
    Object.assign(slider, {max: model.end, value: cursor.t})
    clock.textContent = `t = ${cursor.t.toFixed(1)}`
    if (settled) {
      const {t, site} = cursor
      Object.assign(model, {site, t: Math.min(t, model.end)})
    }
  })
  for (const name of ["t", "site", "end"]) {
    model.on(name, () => queueMicrotask(take))
  }
  const take = () => {
    cursor.move({end: model.end, site: model.site, t: cursor.playing ? cursor.t : model.t})
  }
  model.on("remove", () => { cursor.playing = false })
  take()
  return bar
}
