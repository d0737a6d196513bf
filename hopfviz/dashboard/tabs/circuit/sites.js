// The row of sites under the map: buttons that line up with its columns.

import {element, follow} from "../../web/shared.js"

const ARROW = `<svg viewBox="-10 -10 20 20"><path d="M0 7V-7M-4.5-2.5 0-7l4.5 4.5"/></svg>`

function dress(button, {site, text, tilt}, is_atoms) {
  const is_excited = is_atoms && text === "2"
  const state = is_atoms ? (is_excited ? "excited" : "in its ground state") : text || "entangled"
  button.title = button.ariaLabel = `${is_atoms ? "Atom" : "Site"} ${site}: ${state}`
  button.dataset.site = site
  const has_arrow = tilt !== undefined && !is_atoms
  button.innerHTML = has_arrow ? ARROW : ""
  button.append(has_arrow || is_atoms || text.length > 2 ? "" : text)
  const darkness = has_arrow ? Math.sin(tilt / 2) ** 2 : +is_excited
  button.style.setProperty("--darkness", `${100 * darkness}%`)
  button.style.setProperty("--tilt", `${tilt ?? 0}rad`)
  button.className = `${is_atoms ? "atom" : ""} ${darkness > 0.55 ? "dark" : ""}`
}

// The function returned is a painter for the plot's overlay.
export function site_row(picture, model) {
  const row = picture.appendChild(
    element("div", {className: "sites", role: "group", ariaLabel: "The initial state"}))
  let [place, shown] = [() => {}, ""]
  const fill = () => {
    if (shown === (shown = JSON.stringify([model.row, model.is_atoms]))) {
      return
    }
    while (row.children.length !== model.row.length) {
      row.children.length > model.row.length ? row.lastChild.remove() : row.append(element("button"))
    }
    model.row.forEach((entry, k) => dress(row.children[k], entry, model.is_atoms))
    place()
  }
  follow(model, "row", fill)
  model.on("is_atoms", fill)
  row.onclick = ({target}) => {
    const site = target.closest("button")?.dataset.site
    site && model.send_msg({site: +site})
  }
  return (_, {box, x}) => {
    place = () => {
      const [left, step] = [x((model.row[0]?.site ?? 0) - 0.5), x(1) - x(0)]
      row.style.cssText = `left: ${box.left}px; top: ${box.bottom + 2}px; width: ${box.width}px;
        --step: ${step}px; --indent: ${left - box.left}px`
    }
    place()
  }
}
