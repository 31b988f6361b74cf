"use strict";
// All text from the graph goes in through textContent, so none of it is read as markup.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const text = (index) => data.texts[index < 0 ? ~index : index];
const cut = (words, most) => (words.length > most ? [...words].slice(0, most - 1).join("") + "…" : words);

// A name that is written from the right is set apart, or it would turn the route round with it.
const FROM_THE_RIGHT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc](?:[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\d…]|[ .'"#-]+(?=[\u0590-\u08ff\d]))*/g;

function put(node, words) {
  node.textContent = words.replace(FROM_THE_RIGHT, "\u2067$&\u2069");
  return node;
}

function add(parent, tag, attributes = {}, words = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return parent.appendChild(put(node, words));
}

// Makes a node answer to a click, Enter or the space bar. Its key finds it again after a redraw.
function pressable(node, key, action, tabbed = true) {
  node.dataset.key = key;
  node.setAttribute("tabindex", tabbed ? 0 : -1);
  node.addEventListener("click", action);
  node.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    action();
  });
}
