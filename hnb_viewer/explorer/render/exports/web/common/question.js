// Puts a question and marks the reply, by the rules of teaching/questions.py.

import { button, el, refill } from "./dom.js";
import { prose } from "./text.js";

/** Read a number as a student may type it, with a decimal comma or a true minus sign. */
function readNumber(reply) {
  const text = reply.replace(/\s/g, "").replace("−", "-");
  const hasThousands = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text);
  return text ? Number(text.replaceAll(",", hasThousands ? "" : ".")) : NaN;
}

/** Return the form of a question. `reveal` is called once it is answered, or given up. */
export function questionForm(question, reveal) {
  const verdict = el("div.verdict", { role: "status", tabindex: -1 });
  const controls = el("div.replies");

  function finish(isRight) {
    const hadFocus = controls.contains(document.activeElement);
    const answer = question.answers.join(" or ");
    controls.remove();
    node.classList.toggle("right", isRight);
    const sentence = isRight ? `Right: ${answer}.` : `The answer is ${answer}.`;
    refill(verdict, el("p", el("strong", sentence)), prose(question.why));
    if (hadFocus) verdict.focus({ preventScroll: true });
    reveal();
    verdict.scrollIntoView({ block: "nearest" }); // On a phone, the stage above it has grown.
  }

  function mark(reply) {
    const isChoice = question.value === null;
    const error = isChoice ? 0 : readNumber(reply) - question.value;
    if (!Number.isFinite(error))
      return refill(verdict, el("p", "Type a number, such as 12 or −3.5."));
    const isRight = isChoice
      ? question.answers.includes(reply)
      : Math.abs(error) <= question.tolerance;
    if (isRight) return finish(true);
    refill(verdict, el("p.wrong", `Not ${reply}. Try again.`), el("p", question.hint));
    verdict.scrollIntoView({ block: "nearest" });
  }

  if (question.choices.length) {
    controls.append(...question.choices.map((choice) => button(choice, () => mark(choice))));
  } else {
    const input = el("input", { "aria-label": "Your answer", autocomplete: "off", maxlength: 20 });
    input.addEventListener("keydown", (event) => {
      if (event.key === "Enter") mark(input.value);
    });
    controls.append(
      input,
      button("Check", () => mark(input.value), { class: "primary" }),
    );
  }
  controls.append(button("Show me", () => finish(false), { class: "plain" }));
  const node = el("section.question", el("div.ask", prose(question.ask)), controls, verdict);
  return { node, giveUp: () => finish(false), isOpen: () => node.contains(controls) };
}
