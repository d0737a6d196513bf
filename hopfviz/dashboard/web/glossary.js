// Shows a term's meaning while it is pointed at, tapped or focused, anywhere on the page.

import {element} from "./shared.js"

// Beside our own marked terms, the labels that Material UI draws.
const PLACES = "abbr, label, .MuiSlider-markLabel, [role=option], [role=combobox]"
const LOOK = `position: fixed; inset: auto; z-index: 2000; max-width: min(320px, 90vw); margin: 0;
  padding: 8px 12px; box-sizing: border-box; border-radius: 6px; background: #2b2b3d; color: #fff;
  font: var(--hopfviz-type, 14px)/1.35 Roboto, sans-serif; pointer-events: none;
  box-shadow: 0 4px 16px rgb(0 0 0 / 40%)`

export function explain_terms(terms, glossary) {
  const tip = document.body.appendChild(element("p", {role: "tooltip", hidden: true, style: LOOK}))
  let shown = null
  const show = (event) => {
    const place = event.composedPath().find((part) => part.matches?.(PLACES)) ?? null
    if (place === shown) {
      return
    }
    shown = place
    const word = place?.textContent.match(terms)?.[1]
    tip.hidden = !word
    if (word) {
      const [name, [, meaning]] = Object.entries(glossary).find(
        ([, [pattern]]) => new RegExp(`^(?:${pattern})$`).test(word))
      tip.replaceChildren(element("b", {textContent: `${name}. `}), meaning)
      const {left, top, bottom} = place.getBoundingClientRect()
      const is_low = bottom + tip.offsetHeight + 12 > innerHeight
      tip.style.top = `${is_low ? top - tip.offsetHeight - 6 : bottom + 6}px`
      tip.style.left = `${Math.max(4, Math.min(left, innerWidth - 324))}px`
    }
  }
  // A move within one component's shadow tree fires no pointerover outside it.
  for (const name of ["pointermove", "pointerdown", "focusin", "keyup"]) {
    document.addEventListener(name, show, {capture: true, passive: true})
  }
}
