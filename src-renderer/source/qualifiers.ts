/** C++'s grammar takes OpenCL's qualifiers for types, and then loses its way; so these are marked by name. */
export const QUALIFIERS =
  /\b(?:(?:__)?(?:kernel|global|local|constant|private|restrict|read_only|write_only)|channel|pipe)\b/g;

/** What that grammar is given instead. Everything else keeps its place. */
export function withoutQualifiers(code: string): string {
  return code.replace(QUALIFIERS, (word) => ' '.repeat(word.length));
}
