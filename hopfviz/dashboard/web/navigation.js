// The header: the tabs as a bar or, where that does not fit, as a menu; and the switch to present.

import {explain_terms} from "./glossary.js"
import {keep_history} from "./history.js"
import {take_keys} from "./keyboard.js"
import {link_dialog} from "./link.js"
import {element, follow, page} from "./shared.js"
import {name_parts, spare_hidden_tabs} from "./workarounds.js"

const HEADER = `
  <div class="tabs"><nav role="tablist"></nav><select aria-label="Tab"></select></div>
  <button class="round">QR code</button>
  <button class="round" title="Large type and no sidebar; the arrow keys move on">Present</button>
  <aside role="alert"><p></p><button aria-label="Dismiss">×</button></aside>`

function set_type_size(presenting) {
  const style = document.documentElement.style
  style.setProperty("--hopfviz-type", presenting ? "19px" : "14px")
  style.setProperty("--bokeh-font-size", presenting ? "19px" : "14px")
}

function offer_tabs(model, box) {
  const [list, menu] = box.children
  const fit = () => box.classList.toggle("crowded", list.scrollWidth > list.clientWidth + 1)
  const mark = () => {
    menu.value = model.tab
    for (const button of list.querySelectorAll("button")) {
      button.ariaSelected = button.dataset.tab === model.tab
    }
  }
  follow(model, "tabs", (tabs) => {
    list.replaceChildren()
    menu.replaceChildren()
    for (const name of tabs) {
      if (name in model.groups) {
        list.appendChild(element("div", {role: "none"})).dataset.heading = model.groups[name]
        menu.append(element("optgroup", {label: model.groups[name]}))
      }
      const textContent = name[0].toUpperCase() + name.slice(1)
      const onclick = () => { model.tab = name }
      list.lastChild.appendChild(element("button", {role: "tab", textContent, onclick}))
        .dataset.tab = name
      menu.lastChild.append(new Option(textContent, name))
    }
    mark()
    fit()
  })
  model.on("tab", mark)
  menu.onchange = () => { model.tab = menu.value }
  new ResizeObserver(fit).observe(box)
  document.fonts.ready.then(fit)
}

export function render({model}) {
  const bar = element("div", {className: "bar", innerHTML: HEADER})
  const [tabs, code, present, notice] = bar.children
  offer_tabs(model, tabs)
  follow(model, "presenting", (presenting) => {
    present.ariaPressed = presenting
    code.hidden = !presenting
    set_type_size(presenting)
  })
  follow(model, "notice", (text) => {
    notice.firstChild.textContent = text
    notice.hidden = !text
  })
  code.onclick = () => page.show_link()
  present.onclick = () => { model.presenting = !model.presenting }
  notice.lastChild.onclick = () => { model.notice = "" }

  const narrow = matchMedia(model.narrow_query)
  narrow.onchange = () => { model.narrow = narrow.matches }
  narrow.onchange()

  bar.append(link_dialog(model, keep_history(model)))
  take_keys(model)
  spare_hidden_tabs()
  name_parts()
  explain_terms(model.terms, model.glossary)
  return bar
}
