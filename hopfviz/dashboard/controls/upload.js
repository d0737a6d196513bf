// A file picker that refuses a file too large to send.

import {element} from "../web/shared.js"

const megabytes = (bytes) => `${+(bytes / 2 ** 20).toFixed(1)} MB`

const encoded = (file) => new Promise((resolve) => {
  const reader = new FileReader()
  reader.onload = () => resolve({name: file.name, content: reader.result.split("base64,").pop()})
  reader.readAsDataURL(new Blob([file]))
})

export function render({model}) {
  const box = element("div")
  box.innerHTML = `<button></button><input type="file" hidden><p role="status"></p>`
  const [button, input, status] = box.children
  button.textContent = model.label
  button.onclick = () => input.click()
  input.accept = model.accept

  input.multiple = model.several
  input.onchange = () => take([...input.files])
  button.ondragover = (event) => event.preventDefault()
  button.ondrop = (event) => {
    event.preventDefault()
    take([...event.dataTransfer.files])
  }

  async function take(files) {
    const size = files.reduce((sum, file) => sum + file.size, 0)
    const name = files.length == 1 ? files[0].name : "Their sum"
    let refusal = files.length > 1 && !model.several ? "Give one file at a time." : ""
    if (size > model.most_bytes) {
      refusal = `${name} is ${megabytes(size)}, and the limit is ` +
        `${megabytes(model.most_bytes)}. Choose a smaller file.`
    }
    status.className = refusal && "refusal"
    status.textContent = refusal || (model.several || !files.length ? "" : name)
    input.value = ""  // so that the same file can be chosen again once it is mended
    if (files.length && !refusal) {
      model.send_msg(await Promise.all(files.map(encoded)))
    }
  }
  return box
}
