// The ways in which today's type can keep a release's promise. Each fails to compile if the promise is broken.

/** Code that reads a `Now` finds every member, the optional ones too, with the type that it had. */
export type Reads<Now extends Then & Missing<Exclude<keyof Then, keyof Now>>, Then> = Now;
type Missing<Keys extends PropertyKey> = [Keys] extends [never] ? unknown : Record<Keys, never>;

/** Code that builds a `Then` by hand has built a `Now`. */
export type Builds<Now, Then extends Now> = Then;

/** Without a key whose list of choices may grow. */
export type Besides<T, Choice> = { [Key in keyof T as Exclude<Key, Choice>]: T[Key] };
