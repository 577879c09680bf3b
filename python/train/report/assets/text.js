// Elements, numbers and searches, as every part of the page writes them.
const byId = (id) => document.getElementById(id);
const MISSING = "–";
const formatted = (options) => {
  const { format } = new Intl.NumberFormat("en", options);
  return (value) => (value === null ? MISSING : format(value).replace("-", "−"));
};
const [noDecimals, oneDecimal] = [0, 1].map((digits) => formatted({ maximumFractionDigits: digits }));
// An estimate is rounded, and what is ordered or paid is not.
const units = (value) => (Math.abs(value) < 10 ? oneDecimal : noDecimals)(value);
const amount = formatted({ maximumFractionDigits: 6 });
const money = formatted({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
// A search for "muller" finds "Müller".
const folded = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

// A child that is a string becomes a text node, and never markup.
function tag(name, className, ...children) {
  const element = document.createElement(name);
  if (className) element.className = className;
  element.append(...children);
  return element;
}
