// A file picker that refuses a file too large to send.

import {element} from "../web/shared.js"

const megabytes = (bytes) => `${+(bytes / 2 ** 20).toFixed(1)} MB`

export function render({model}) {
  const box = element("div")
  box.innerHTML = `<button></button><input type="file" hidden><p role="status"></p>`
  const [button, input, status] = box.children
  button.textContent = model.label
  button.onclick = () => input.click()
  input.accept = model.accept

  input.onchange = () => take(input.files[0])
  button.ondragover = (event) => event.preventDefault()
  button.ondrop = (event) => {
    event.preventDefault()
    take(event.dataTransfer.files[0])
  }

  function take(file) {
    if (!file) {
      return
    }
    const too_large = file.size > model.most_bytes
    status.className = too_large ? "refusal" : ""
    status.textContent = too_large || model.names_file ? file.name : ""
    if (too_large) {
      status.textContent += ` is ${megabytes(file.size)}, and the limit is ` +
        `${megabytes(model.most_bytes)}. Choose a smaller file.`
    } else {
      const reader = new FileReader()
      reader.onload = () => {
        model.send_msg({name: file.name, content: reader.result.split("base64,").pop()})
      }
      reader.readAsDataURL(new Blob([file]))
    }
    input.value = ""  // so that the same file can be chosen again once it is mended
  }
  return box
}
