// The row of sites under the map: buttons that line up with its columns. They are too small for a
// finger, which gets a few of them again, enlarged.

import {clamp, element, follow} from "../../web/shared.js"

const ARROW = `<svg viewBox="-10 -10 20 20"><path d="M0 7V-7M-4.5-2.5 0-7l4.5 4.5"/></svg>`
const ENLARGED = `<button aria-label="Sites further left">‹</button><div class="sites"></div>
  <button aria-label="Sites further right">›</button>`
const NEIGHBOURS = 3  // that are enlarged on each side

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
  button.className = `arrows ${is_atoms ? "atom" : ""} ${darkness > 0.55 ? "dark" : ""}`
}

function fill_row(row, entries, is_atoms) {
  while (row.children.length !== entries.length) {
    row.children.length > entries.length ? row.lastChild.remove() : row.append(element("button"))
  }
  entries.forEach((entry, k) => dress(row.children[k], entry, is_atoms))
}

// The function returned is a painter for the plot's overlay.
export function site_row(picture, model) {
  const row = picture.appendChild(
    element("div", {className: "sites", role: "group", ariaLabel: "The initial state"}))
  const enlarged = element("div", {className: "enlarged", innerHTML: ENLARGED})
  picture.parentElement.after(enlarged)
  const [back, few, forward] = enlarged.children
  let [place, shown, current] = [() => {}, "", 0]

  // One site takes the Tab key, and is in the middle of the enlarged ones.
  const go_to = (index) => {
    const count = model.row.length
    current = clamp(index, 0, count - 1)
    const first = clamp(current - NEIGHBOURS, 0, count - 2 * NEIGHBOURS - 1)
    fill_row(few, model.row.slice(first, first + 2 * NEIGHBOURS + 1), model.is_atoms)
    Array.from(row.children).forEach((button, k) => {
      button.tabIndex = k === current ? 0 : -1
      button.classList.toggle("near", first <= k && k <= first + 2 * NEIGHBOURS)
    })
    enlarged.hidden = !count
  }
  const fill = () => {
    if (shown !== (shown = JSON.stringify([model.row, model.is_atoms]))) {
      const is_same_length = row.children.length === model.row.length
      fill_row(row, model.row, model.is_atoms)
      go_to(is_same_length ? current : model.row.length >> 1)
      place()
    }
  }
  follow(model, "row", fill)
  model.on("is_atoms", fill)
  row.onclick = few.onclick = ({target, currentTarget, detail}) => {
    const [button, is_small] = [target.closest("button"), currentTarget === row]
    if (button && is_small) {
      go_to([...row.children].indexOf(button))
    }
    if (button && !(is_small && detail && enlarged.offsetHeight)) {  // a key's click has no detail
      model.send_msg({site: +button.dataset.site})
    }
  }
  back.onclick = () => go_to(current - 2 * NEIGHBOURS)
  forward.onclick = () => go_to(current + 2 * NEIGHBOURS)
  row.onkeydown = ({key}) => {
    go_to(current + (key === "ArrowRight") - (key === "ArrowLeft"))
    key.startsWith("Arrow") && row.children[current].focus()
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
