// A sheet as a table. A click on a row's number, a column's letter or a cell opens a menu of what it may be, and so does
// a drag over several. With Ctrl or Cmd held, clicks gather places, and the menu opens when the key is let go.
// The file's texts are only ever set as text.
export default function ({ data, parentElement, setTriggerValue }) {
  const make = (tag, parent, text = "", className = "") =>
    parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
  const earlier = parentElement.querySelector(".sheet");
  if (earlier?.dataset.drawn === JSON.stringify(data)) return;
  const scrolled = earlier?.dataset.name === data.name && earlier.firstChild;
  const [left, top] = scrolled ? [scrolled.scrollLeft, scrolled.scrollTop] : [0, 0];
  earlier?.remove();

  const root = make("div", parentElement, "", "sheet");
  Object.assign(root.dataset, { name: data.name, drawn: JSON.stringify(data) });
  const frame = make("div", root, "", "frame");
  frame.style.maxHeight = `${data.height}px`;
  const table = make("table", frame);
  Object.assign(table, { ariaLabel: data.name, tabIndex: -1 });
  const menu = make("div", root, "", "menu");
  Object.assign(menu, { popover: "auto", role: "menu" });
  const select = (cells) => {
    table.querySelectorAll(".chosen").forEach((cell) => cell.classList.remove("chosen"));
    cells.forEach((cell) => cell.classList.add("chosen"));
  };
  let [anchor, dragged] = [null, null];
  const gathered = [];
  menu.addEventListener("toggle", () => menu.matches(":popover-open") || dragged || gathered.length || select([]));

  // A place is a row and a column among those drawn. The headings' own is -1.
  const placeOf = (target) => {
    const cell = target.closest("td, th");
    return cell && [cell.parentElement.rowIndex - 1, cell.cellIndex - 1];
  };
  const spans = (from, to) =>
    from.map((first, side) => first >= 0 && [Math.max(Math.min(first, to[side]), 0), Math.max(first, to[side])]);
  const within = (span, place) => !span || (span[0] <= place && place <= span[1]);
  const cellsIn = ([rows, columns]) =>
    [...table.rows].flatMap((row, down) =>
      within(rows, down - 1) ? [...row.cells].filter((_, across) => within(columns, across - 1)) : [],
    );

  const ends = (area) => [data.rows, data.columns].map((lines, side) => area[side] && area[side].map((at) => lines[at]));
  const nameOf = (area) => {
    const [rows, columns] = ends(area);
    const names = [0, 1].map((end) => (rows && columns ? columns[end].label + rows[end].label : (rows || columns)[end].title));
    return [...new Set(names)].join(" – ");
  };

  const open = (target, areas) => {
    const area = areas.at(-1);
    const [rows, columns] = ends(area);
    const several = area.some((span) => span && span[0] < span[1]);
    const places = areas.map(ends).map(([rows, columns]) => ({
      ...(rows && { row: rows[0].position, last_row: rows[1].position }),
      ...(columns && { column: columns[0].position, last_column: columns[1].position }),
    }));
    const send = (mark) => {
      menu.hidePopover();
      setTriggerValue("marks", places.map((place) => ({ ...mark, ...place })));
    };
    const line = rows && columns ? null : (rows || columns)[0];
    const text = line || several ? "" : data.cells[area[0][0]][area[1][0]];
    // A figure among the values is no label, but a word or a dash there is.
    const figure = !line && data.roles[area[0][0]][area[1][0]] === "values" && /\d/.test(text);
    const label = text && text !== data.hidden && !figure;
    const groups = line
      ? [rows ? "row" : "column", "namesakes", !several && "cut", !several && line.more]
      : [several ? "cells" : "cell", label && data.roles[area[0][0]][area[1][0]] !== "values" && "namesakes"];
    menu.replaceChildren();
    make("strong", menu, areas.map(nameOf).join(", "));
    for (const [first, group] of groups.filter(Boolean).entries()) {
      if (first) make("hr", menu);
      for (const [words, mark] of data.choices[group]) {
        const button = make("button", menu, words, first ? "" : mark.role);
        Object.assign(button, { role: "menuitem", onclick: () => send(mark) });
      }
    }
    if (label && areas.length === 1) {
      make("hr", menu);
      const form = make("form", menu);
      const input = Object.assign(make("input", make("label", form, data.retype[0])), { value: text.trim(), required: true });
      make("button", form, data.retype[1]);
      input.onfocus = () => input.select();
      // Streamlit takes some single keys for its own commands.
      input.onkeydown = (event) => event.key === "Escape" || event.stopPropagation();
      form.onsubmit = (event) => {
        event.preventDefault();
        send({ role: "names", text: input.value });
      };
    }
    menu.showPopover();
    select(areas.flatMap(cellsIn));
    const box = target.getBoundingClientRect();
    const below = box.bottom + menu.offsetHeight < innerHeight - 8;
    const beside = box.right + menu.offsetWidth < innerWidth - 8 ? box.right : box.left - menu.offsetWidth;
    menu.style.left = `${Math.max(0, Math.min(below ? box.left : beside, innerWidth - menu.offsetWidth - 8))}px`;
    menu.style.top = `${Math.max(0, below ? box.bottom : innerHeight - menu.offsetHeight - 8)}px`;
    menu.querySelector("button").focus({ preventScroll: true });
  };

  table.onpointerdown = (event) => {
    dragged = event.pointerType === "mouse" && !event.button && event.target.closest("td, th");
    if (!event.shiftKey || !anchor) anchor = placeOf(event.target);
  };
  table.onpointerover = (event) => {
    if (!dragged || !event.buttons || !placeOf(event.target) || Math.max(...anchor) < 0) return;
    dragged = event.target.closest("td, th");
    select([...gathered, spans(anchor, placeOf(dragged))].flatMap(cellsIn));
  };
  table.onclick = (event) => {
    const target = (event.detail && dragged) || event.target.closest("td, th");
    const from = event.detail ? anchor : target && placeOf(target);
    dragged = null;
    if (!target || !from || Math.max(...from) < 0) return;
    gathered.push(spans(from, placeOf(target)));
    const done = () => gathered.length && open(target, gathered.splice(0));
    if (!event.ctrlKey && !event.metaKey) return done();
    select(gathered.flatMap(cellsIn));
    table.focus({ preventScroll: true });
    table.onkeyup = done;
  };

  const heading = (parent, line) => {
    make("button", make("th", parent, "", line.skips ? "skips" : ""), line.label).ariaLabel = line.title;
  };
  const head = make("tr", make("thead", table));
  make("th", head);
  data.columns.forEach((column) => heading(head, column));
  const body = make("tbody", table);
  data.rows.forEach((row, down) => {
    const line = make("tr", body, "", row.skips ? "skips" : "");
    heading(line, row);
    data.cells[down].forEach((text, across) => (make("td", line, text, data.roles[down][across]).title = text));
  });

  // A refusal stands at the top of the page, which may be far from the sheet that was being corrected.
  if (data.refused && !earlier) root.scrollIntoView({ block: "end" });
  const doubt = !scrolled && table.querySelector(".doubt");
  if (doubt) frame.scrollTo(doubt.offsetLeft - frame.clientWidth / 2, doubt.offsetTop - frame.clientHeight / 2);
  else frame.scrollTo(left, top);
}
