// Moves a diagram's shapes from their old places to their new ones.

import {animate} from "../web/shared.js"

// The function returned is to be called after each new picture.
export function glide(model, plot) {
  const shown = new WeakMap()
  let stop = () => {}
  return () => {
    stop()
    if (!model.glides || !plot()) {
      return
    }
    const moves = plot().renderers.map(({data_source: source}) => {
      return {source, from: shown.get(source) ?? source.data, to: {...source.data}}
    })
    stop = animate(900, (done) => moves.forEach(({source, from, to}) => {
      const data = Object.fromEntries(Object.entries(to).map(([name, column]) => {
        const old = from[name]
        const is_alike = typeof column[0] === "number" && old?.length === column.length
        const between = (value, k) => old[k] + done * (value - old[k])
        return [name, is_alike && done < 1 ? Array.from(column, between) : column]
      }))
      shown.set(source, {...data})
      source.setv({data}, {sync: false, check_eq: false})
    }))
  }
}
