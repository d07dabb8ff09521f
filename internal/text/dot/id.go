package dot

// Spell returns a name or a value as DOT must have it to read the same text back.
func Spell(text string) string { return string(appendID(nil, ID{Text: text})) }
