package cli

import (
	"fmt"
	"strings"
)

func (f flagSpec) spellings() []string {
	if f.short != "" {
		return []string{"-" + f.short, "--" + f.name}
	}
	return []string{"--" + f.name}
}

func bashCompletion(groups []flagGroup) string {
	var values strings.Builder
	flags := map[string][]string{}
	for _, group := range groups {
		for _, f := range group.flags {
			flags[group.only] = append(flags[group.only], f.spellings()...)
			switch spellings := strings.Join(f.spellings(), "|"); f.argument {
			case "":
			case "FILE":
				fmt.Fprintf(&values, "\t%s) return ;;\n", spellings)
			default:
				fmt.Fprintf(&values, "\t%s) _dot_gorst_offer \"%s\"; return ;;\n", spellings, strings.Join(f.choices, " "))
			}
		}
	}
	return fmt.Sprintf(`# bash completion for dot-gorst; made by dot-gorst --completion bash
_dot_gorst_offer() {
	compopt +o default 2>/dev/null
	COMPREPLY=($(compgen -W "$1" -- "$cur"))
	# Bash replaces only what follows the last colon.
	if [[ $cur == *:* && ${COMP_WORDBREAKS-:} == *:* ]]; then
		COMPREPLY=("${COMPREPLY[@]#"${cur%%:*}:"}")
	fi
}
_dot_gorst() {
	local i=$COMP_CWORD cur=${COMP_WORDS[COMP_CWORD]} flags="%s"
	# Bash cuts words at = and : too.
	while ((i > 1)) && [[ ${COMP_WORDS[i]} == [=:] || ${COMP_WORDS[i-1]} == [=:] ]]; do
		i=$((i - 1))
		cur=${COMP_WORDS[i]}$cur
	done
	local prev=${COMP_WORDS[i-1]}
	if [[ $cur == --*=* ]]; then
		prev=${cur%%%%=*} cur=${cur#*=}
	fi
	COMPREPLY=()
	case $prev in
%s	esac
	if [[ " ${COMP_WORDS[*]} " == *" audit "* ]]; then
		flags+=" %s"
	else
		flags+=" %s"
	fi
	if [[ $cur == -* ]]; then
		COMPREPLY=($(compgen -W "$flags" -- "$cur"))
	elif [[ $COMP_CWORD == 1 && -n $cur && audit == "$cur"* ]]; then
		COMPREPLY=(audit)
	fi
}
complete -o default -F _dot_gorst dot-gorst
`, strings.Join(flags[""], " "), &values, strings.Join(flags["audit"], " "), strings.Join(flags["plan"], " "))
}

func zshCompletion(groups []flagGroup) string {
	var out strings.Builder
	out.WriteString("#compdef dot-gorst\n# zsh completion for dot-gorst; made by dot-gorst --completion zsh\n_arguments -s \\\n")
	for _, group := range groups {
		for _, f := range group.flags {
			for _, spelling := range f.spellings() {
				fmt.Fprintf(&out, "\t'%s' \\\n", f.zshSpec(spelling))
			}
		}
	}
	out.WriteString("\t'1:command or file:{_alternative \"commands:command:(audit)\" files:file:_files}' \\\n\t'*:file:_files'\n")
	return out.String()
}

// zshSpec describes one spelling of a flag to zsh's _arguments.
func (f flagSpec) zshSpec(spelling string) string {
	escape := strings.NewReplacer("'", `'\''`, "[", `\[`, "]", `\]`, ":", `\:`).Replace
	attached := "+" // a value may follow a letter directly, and a long name after =
	if strings.HasPrefix(spelling, "--") {
		attached = "="
	}
	if f.repeats {
		spelling = "*" + spelling
	}
	action := " "
	switch {
	case f.argument == "":
		return fmt.Sprintf("%s[%s]", spelling, escape(f.help))
	case f.argument == "FILE":
		action = "_files"
	case f.choices != nil:
		action = "(" + escape(strings.Join(f.choices, " ")) + ")"
	}
	return fmt.Sprintf("%s%s[%s]:%s:%s", spelling, attached, escape(f.help), escape(f.argument), action)
}
