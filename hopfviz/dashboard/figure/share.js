// The share menu, and the saving of the files that the server sends in pieces.

import {element, follow, page} from "../web/shared.js"

function save(name, pieces) {
  const link = element("a", {href: URL.createObjectURL(new Blob(pieces)), download: name})
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

export function share_menu(model, share, send, report) {
  const [summary, menu] = share.children
  const close = () => {
    share.open = false
    summary.focus()
  }
  const link = element("button", {textContent: "Link and QR code"})
  link.onclick = () => {
    close()
    page.show_link()
  }
  follow(model, "formats", (formats) => {
    menu.replaceChildren(link, ...Object.entries(formats).map(([entry, label]) => {
      const button = element("button", {textContent: label})
      button.dataset.format = entry
      button.onclick = () => {
        close()
        summary.textContent = "Preparing…"
        send({share: entry})
      }
      return button
    }))
    share.hidden = menu.children.length === 1
  })
  share.addEventListener("keydown", ({key}) => key === "Escape" && close())
  share.addEventListener("toggle", () => {  // upwards, if there is more room there
    const {top, bottom} = summary.getBoundingClientRect()
    menu.classList.toggle("upwards", top > innerHeight / 2)
    menu.style.maxHeight = `${Math.max(top, innerHeight - bottom) - 64}px`
    share.open && menu.scrollIntoView({block: "nearest"})
  })
  share.addEventListener("focusout", (event) => {
    if (event.relatedTarget ? !share.contains(event.relatedTarget) : !share.matches(":hover")) {
      share.open = false
    }
  })
  let pieces = []
  model.on("msg:custom", ({name, content, first, last, problem}) => {
    if (problem) {
      report(problem)
    } else {
      pieces = first ? [] : pieces
      pieces.push(Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0)))
      if (!last) {
        model.send_msg("more")
        return
      }
      save(name, pieces.splice(0))
    }
    summary.textContent = "Share"
  })
}
