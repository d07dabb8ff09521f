# bash completion for dot-gorst; made by dot-gorst --completion bash
_dot_gorst() {
	local cur=${COMP_WORDS[COMP_CWORD]} flags="--max-degree --traffic --uniform --skip-unknown --ignore --capacity-attr --traffic-attr --traffic-unit --bandwidth-unit --over --roles -G --graph-attr -N --node-attr -E --edge-attr --cost --failure-ratio --method --links --max-new-links --effort --time-limit --seed --require-optimal --max-utilization --max-load --max-hops --survive -T --format -o --output -K --layout --relabel --plain -q --quiet -v --verbose -V --version -h --help --man --completion"
	COMPREPLY=()
	case ${COMP_WORDS[COMP_CWORD-1]} in
	--max-degree) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "current unlimited" -- "$cur")); return ;;
	--ignore) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--capacity-attr) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--traffic-attr) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--traffic-unit) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "bps kbps Mbps Gbps bytes" -- "$cur")); return ;;
	--bandwidth-unit) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "bps kbps Mbps Gbps" -- "$cur")); return ;;
	--over) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--roles) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "keep ignore" -- "$cur")); return ;;
	-G|--graph-attr) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	-N|--node-attr) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	-E|--edge-attr) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--cost) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "hops length delay power:2 over:3 failure:1 failure:2" -- "$cur")); return ;;
	--failure-ratio) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--method) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "auto tstar exact" -- "$cur")); return ;;
	--links) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "any site listed" -- "$cur")); return ;;
	--max-new-links) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--effort) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--time-limit) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--seed) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--max-utilization) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "80% 100% unlimited" -- "$cur")); return ;;
	--max-load) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--max-hops) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--survive) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "links hosts srlg" -- "$cur")); return ;;
	-T|--format) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "dot svg json text markdown stp" -- "$cur")); return ;;
	-K|--layout) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "dot twopi neato sfdp fdp circo osage patchwork" -- "$cur")); return ;;
	--stp-commands) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "linux ios" -- "$cur")); return ;;
	--routing) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "ecmp stp" -- "$cur")); return ;;
	--fail) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--max-gap) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--failures) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "" -- "$cur")); return ;;
	--completion) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "bash zsh" -- "$cur")); return ;;
	esac
	if [[ " ${COMP_WORDS[*]} " == *" audit "* ]]; then
		flags+=" --baseline --routing --fail --max-gap --require-tree --failures"
	else
		flags+=" --diff --stp-commands"
	fi
	if [[ $cur == -* ]]; then
		COMPREPLY=($(compgen -W "$flags" -- "$cur"))
	elif [[ $COMP_CWORD == 1 && -n $cur && audit == "$cur"* ]]; then
		COMPREPLY=(audit)
	fi
}
complete -o default -F _dot_gorst dot-gorst
