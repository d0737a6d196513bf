// Text with its terms of art marked, as glossary.py marks them. None of it is read as markup.

export function write_explained(element, text, terms) {
  element.replaceChildren(...text.split(new RegExp(terms)).map((piece, index) => {
    return index % 2
      ? Object.assign(document.createElement("abbr"), {textContent: piece, tabIndex: 0}) : piece
  }).filter(Boolean))
}
