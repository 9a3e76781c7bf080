// Any text as plain LaTeX, which needs no package and no font beyond the default.
import { oneLine } from "@optatc/results";

const GREEK =
  "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ρrho σsigma τtau " +
  "υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";
const SIGNS = "±pm ×times †dagger ⟨langle ⟩rangle ≈approx ≤leq ≥geq √surd ·cdot →rightarrow ∞infty ℓell";

/** The characters that TeX would obey, and those that it would not know. */
const SPELLINGS: Readonly<Record<string, string>> = {
  ...Object.fromEntries([..."#$%&_{}"].map((character) => [character, `\\${character}`])),
  ...Object.fromEntries(`${GREEK} ${SIGNS}`.split(" ").map((pair) => [pair[0], `$\\${pair.slice(1)}$`])),
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // After \\ or \item, these would start an option.
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
  Å: "\\AA{}",
  ß: "\\ss{}",
  ø: "\\o{}",
  Ø: "\\O{}",
  ł: "\\l{}",
  Ł: "\\L{}",
  "−": "$-$",
  "–": "--",
  "—": "---",
  "…": "\\ldots{}",
  "°": "$^\\circ$",
  "⁄": "/",
  "‘": "`",
  "’": "'",
  "“": "``",
  "”": "''",
};

/** TeX's accents, by the combining marks from U+0300 on. */
const ACCENTS = "`'^~= u.\" rHv";

function spelt(character: string): string {
  if (Object.hasOwn(SPELLINGS, character)) return SPELLINGS[character];
  if (character <= "~") return character;
  const [base, ...rest] = character.normalize("NFKD");
  const accent = rest.join("") === "\u0327" ? "c" : ACCENTS[rest.join("").charCodeAt(0) - 0x300]?.trim();
  if (accent && rest.length === 1 && /[a-z]/i.test(base)) return `\\${accent}{${base}}`;
  // Such as ½. A character that plain LaTeX has no glyph for is named by its code.
  if (base !== character && !/\p{M}/u.test(rest.join(""))) return [base, ...rest].map(spelt).join("");
  return `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Text on one line, as LaTeX that prints it. */
export function texText(text: string): string {
  const raised = (mark: string, run: string): string =>
    `$${mark}{${run.normalize("NFKD").replace("−", "-")}}$`;
  return oneLine(text)
    .normalize("NFC")
    .replace(/([⁰¹²³⁴-⁹⁻]+)|([₀-₉]+)|./gu, (character, above?: string, below?: string) =>
      above ? raised("^", above) : below ? raised("_", below) : spelt(character),
    );
}
