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

// commandNames returns the words that name commands, parted by spaces.
func commandNames() string {
	var names []string
	for _, sub := range subcommands()[1:] {
		names = append(names, sub.name)
	}
	return strings.Join(names, " ")
}

// commandCases returns the branches of a shell's case on the command line: one for each
// command, and planning last, which no word names.
func commandCases(groups []flagGroup, body func(flags []flagSpec) string) string {
	var out strings.Builder
	all := subcommands()
	for _, sub := range all[1:] {
		fmt.Fprintf(&out, "\t*\" %s \"*) %s ;;\n", sub.name, body(flagsOf(sub.own(groups))))
	}
	fmt.Fprintf(&out, "\t*) %s ;;\n", body(flagsOf(all[0].own(groups))))
	return out.String()
}

func bashCompletion(groups []flagGroup) string {
	var values strings.Builder
	for _, f := range flagsOf(groups) {
		switch spellings := strings.Join(f.spellings(), "|"); f.argument {
		case "":
		case "FILE":
			fmt.Fprintf(&values, "\t%s) return ;;\n", spellings)
		default:
			fmt.Fprintf(&values, "\t%s) _dot_gorst_offer \"%s\"; return ;;\n", spellings, strings.Join(f.choices, " "))
		}
	}
	flagCases := commandCases(groups, func(flags []flagSpec) string {
		var spellings []string
		for _, f := range flags {
			spellings = append(spellings, f.spellings()...)
		}
		return `flags="` + strings.Join(spellings, " ") + `"`
	})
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
	local i=$COMP_CWORD cur=${COMP_WORDS[COMP_CWORD]} flags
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
	case " ${COMP_WORDS[*]} " in
%s	esac
	if [[ $cur == -* ]]; then
		COMPREPLY=($(compgen -W "$flags" -- "$cur"))
	elif [[ $COMP_CWORD == 1 && -n $cur ]]; then
		COMPREPLY=($(compgen -W "%s" -- "$cur"))
	fi
}
complete -o default -F _dot_gorst dot-gorst
`, &values, flagCases, commandNames())
}

func zshCompletion(groups []flagGroup) string {
	flagCases := commandCases(groups, func(flags []flagSpec) string {
		var specs strings.Builder
		for _, f := range flags {
			for _, spelling := range f.spellings() {
				fmt.Fprintf(&specs, "\t\t'%s'\n", f.zshSpec(spelling))
			}
		}
		return "flags=(\n" + specs.String() + "\t)"
	})
	return fmt.Sprintf(`#compdef dot-gorst
# zsh completion for dot-gorst; made by dot-gorst --completion zsh
local -a flags
case " $words " in
%sesac
_arguments -s $flags \
	'1:command or file:{_alternative "commands:command:(%s)" files:file:_files}' \
	'*:file:_files'
`, flagCases, commandNames())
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
