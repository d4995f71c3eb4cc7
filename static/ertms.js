// Shows the keys that a role uses. The server ignores the others, whatever they hold.
"use strict";

function showKeys(card) {
  const role = card.querySelector("select[name$=-role]").value;
  const short = card.querySelector("input[name$=-short]").checked;
  const parts = [...card.querySelectorAll("[data-variants]")];
  const uses = (part, variant) => part.dataset.variants.split(" ").includes(variant);
  const canBeShort = parts.some((part) => part.querySelector(".field") && uses(part, `${role}+short`));
  const variant = short && canBeShort ? `${role}+short` : role;
  for (const part of parts) part.hidden = !role || !uses(part, variant);
}

document.addEventListener("input", (event) => {
  const card = event.target.closest("[data-role]");
  if (card) showKeys(card);
  // Whoever enters a national value means it to be sent.
  if (event.target.closest("[data-national]") && event.target.value) {
    event.target.form.elements.national_values.value = "own";
  }
});

// A browser may restore what was chosen before a reload.
window.addEventListener("pageshow", () => document.querySelectorAll("[data-role]").forEach(showKeys));
