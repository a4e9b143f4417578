// What a shock to one country does. `changes` runs over sizes, rows, columns, and change, low and high.

function explorer(holder, { sources, source, sizes, digits }) {
  const [select, slider] = all("select, input", holder);
  const columns = all("thead th", holder).length - 1;

  function draw() {
    const { rows, changes, clear, finding, remarks } = sources[select.value];
    const [step, block] = [Number(slider.value), 3 * rows.length * columns];
    // Up to the middle of the slider the scale stays, so that the bars grow with the shock.
    const scaling = [step, sizes.length >> 1].flatMap((k) => [...changes.subarray(k * block, (k + 1) * block)]);
    const [lowest, highest] = [Math.min, Math.max].map((end, k) => end(0.001 * (2 * k - 1), ...scaling.filter(Number.isFinite)));
    const at = (change) => (100 * (change - lowest)) / (highest - lowest);
    const spelled = (change) => percent(change, true, digits);

    function cell(place) {
      const [change, low, high] = changes.subarray(step * block + 3 * place);
      if (!Number.isFinite(change)) return html("td", { class: "text" }, "–");
      const isClear = !clear || clear[place];
      const bar = html(
        "div",
        { class: "bar" },
        html("i", { class: "origin", style: `left: ${at(0)}%` }),
        html("i", { class: "range", style: `left: ${at(low)}%; width: ${at(high) - at(low)}%` }),
        html("i", { class: "dot", style: `left: ${at(change)}%` }),
      );
      const words = [spelled(change), `Band: ${spelled(low)} to ${spelled(high)}`, ...(isClear ? [] : ["Cannot be told from chance"])];
      const content = html("div", { class: isClear ? "change-bar clear" : "change-bar" }, html("span", {}, words[0]), bar);
      const node = html("td", { "aria-label": words.join(". ") }, content);
      onPoint(node, (pointer) => showTip(pointer, words));
      return node;
    }
    const row = (name, k) =>
      html("tr", {}, html("th", { scope: "row", class: "text", title: name }, name), ...Array.from({ length: columns }, (_, h) => cell(columns * k + h)));

    slider.setAttribute("aria-valuetext", sizes[step]);
    holder.querySelector("output").value = sizes[step];
    holder.querySelector(".rarity").textContent = remarks[step] ?? "";
    holder.querySelector(".outcome").textContent = finding;
    holder.querySelector("tbody").replaceChildren(...rows.map(row));
  }
  slider.addEventListener("input", draw);
  select.addEventListener("change", () => chooseAndRemember(select.value));
  return (country) => {
    select.value = Object.hasOwn(sources, country) ? country : source;
    draw();
  };
}
