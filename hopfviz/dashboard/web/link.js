// The page's link, to scan or to copy. The server makes the code.

import {element, page} from "./shared.js"

const DIALOG = `
  <img alt="The link as a QR code">
  <p></p>
  <form method="dialog">
    <input readonly aria-label="The link to this page">
    <button type="button">Copy</button>
    <button autofocus>Close</button>
  </form>`

export function link_dialog(model, current_link) {
  const dialog = element("dialog", {innerHTML: DIALOG, ariaLabel: "The link to this page"})
  const [image, remark, [box, copy]] = dialog.children
  page.show_link = () => model.send_msg({link: current_link()})
  model.on("msg:custom", ({link, code, note}) => {
    Object.assign(image, code ? {src: code, hidden: false} : {hidden: true})
    Object.assign(remark, {textContent: note, hidden: !note})
    box.value = link
    copy.textContent = "Copy"
    dialog.showModal()
  })
  copy.onclick = () => {
    box.select()  // the newer way to the clipboard is closed to a page that is not on HTTPS
    copy.textContent = document.execCommand("copy") ? "Copied" : "Copy"
  }
  dialog.addEventListener("click", ({target}) => target === dialog && dialog.close())
  return dialog
}
