# bash completion for dot-gorst; made by dot-gorst --completion bash
_dot_gorst_offer() {
	compopt +o default 2>/dev/null
	COMPREPLY=($(compgen -W "$1" -- "$cur"))
	# Bash replaces only what follows the last colon.
	if [[ $cur == *:* && ${COMP_WORDBREAKS-:} == *:* ]]; then
		COMPREPLY=("${COMPREPLY[@]#"${cur%:*}:"}")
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
		prev=${cur%%=*} cur=${cur#*=}
	fi
	COMPREPLY=()
	case $prev in
	--max-degree) _dot_gorst_offer "current unlimited"; return ;;
	--ignore) _dot_gorst_offer ""; return ;;
	--capacity-attr) _dot_gorst_offer ""; return ;;
	--bandwidth-attr) _dot_gorst_offer ""; return ;;
	--path-costs) _dot_gorst_offer "long short"; return ;;
	--bandwidth-unit) _dot_gorst_offer "bps kbps Mbps Gbps"; return ;;
	--link-price) _dot_gorst_offer ""; return ;;
	--roles) _dot_gorst_offer "keep ignore"; return ;;
	-G|--graph-attr) _dot_gorst_offer ""; return ;;
	-N|--node-attr) _dot_gorst_offer ""; return ;;
	-E|--edge-attr) _dot_gorst_offer ""; return ;;
	--traffic) return ;;
	--columns) _dot_gorst_offer ""; return ;;
	--percentile) _dot_gorst_offer "95 99"; return ;;
	--traffic-attr) _dot_gorst_offer ""; return ;;
	--traffic-unit) _dot_gorst_offer "bps kbps Mbps Gbps bytes"; return ;;
	--over) _dot_gorst_offer ""; return ;;
	--every) _dot_gorst_offer "1m 5m 1h"; return ;;
	--counters) return ;;
	--cost) _dot_gorst_offer "hops length delay price power:2 over:3 failure:1 failure:2"; return ;;
	--failure-ratio) _dot_gorst_offer ""; return ;;
	--method) _dot_gorst_offer "auto tstar exact"; return ;;
	--links) _dot_gorst_offer "any site listed"; return ;;
	--max-new-links) _dot_gorst_offer ""; return ;;
	--effort) _dot_gorst_offer ""; return ;;
	--time-limit) _dot_gorst_offer ""; return ;;
	--seed) _dot_gorst_offer ""; return ;;
	--max-utilization) _dot_gorst_offer "80% 100% unlimited"; return ;;
	--max-load) _dot_gorst_offer ""; return ;;
	--max-hops) _dot_gorst_offer ""; return ;;
	--max-price) _dot_gorst_offer ""; return ;;
	--survive) _dot_gorst_offer "links hosts srlg"; return ;;
	--growth) _dot_gorst_offer ""; return ;;
	-T|--format) _dot_gorst_offer "dot svg html json text markdown stp"; return ;;
	-o|--output) return ;;
	-K|--layout) _dot_gorst_offer "dot twopi neato sfdp fdp circo osage patchwork"; return ;;
	--root) _dot_gorst_offer ""; return ;;
	--stp-commands) _dot_gorst_offer "linux ios"; return ;;
	--vlans) _dot_gorst_offer ""; return ;;
	--baseline) return ;;
	--baseline-traffic) return ;;
	--routing) _dot_gorst_offer "ecmp stp"; return ;;
	--fail) _dot_gorst_offer ""; return ;;
	--max-gap) _dot_gorst_offer ""; return ;;
	--failures) _dot_gorst_offer ""; return ;;
	--change) _dot_gorst_offer "metrics cables"; return ;;
	--max-changes) _dot_gorst_offer ""; return ;;
	--hosts) return ;;
	--completion) _dot_gorst_offer "bash zsh"; return ;;
	esac
	case " ${COMP_WORDS[*]} " in
	*" audit "*) flags="--max-degree --ignore --capacity-attr --bandwidth-attr --path-costs --bandwidth-unit --link-price --roles -G --graph-attr -N --node-attr -E --edge-attr --traffic --columns --percentile --uniform --skip-unknown --traffic-attr --traffic-unit --over --every --counters --cost --failure-ratio --method --links --max-new-links --effort --time-limit --seed --require-optimal --max-utilization --max-load --max-hops --max-price --survive --growth -T --format -o --output -K --layout --root --port-labels --relabel --plain -v --verbose --baseline --baseline-traffic --routing --fail --max-gap --require-tree --failures -q --quiet -V --version -h --help --man --completion" ;;
	*" fix "*) flags="--max-degree --ignore --capacity-attr --bandwidth-attr --path-costs --bandwidth-unit --link-price --roles -G --graph-attr -N --node-attr -E --edge-attr --traffic --columns --percentile --uniform --skip-unknown --traffic-attr --traffic-unit --over --every --counters --cost --failure-ratio --method --links --max-new-links --effort --time-limit --seed --require-optimal --max-utilization --max-load --max-hops --max-price --survive --growth -T --format -o --output -K --layout --root --port-labels --relabel --plain -v --verbose --baseline --baseline-traffic --routing --fail --max-gap --require-tree --failures --change --max-changes -q --quiet -V --version -h --help --man --completion" ;;
	*" import "*) flags="--hosts --columns -o --output -q --quiet -V --version -h --help --man --completion" ;;
	*) flags="--max-degree --ignore --capacity-attr --bandwidth-attr --path-costs --bandwidth-unit --link-price --roles -G --graph-attr -N --node-attr -E --edge-attr --traffic --columns --percentile --uniform --skip-unknown --traffic-attr --traffic-unit --over --every --counters --cost --failure-ratio --method --links --max-new-links --effort --time-limit --seed --require-optimal --max-utilization --max-load --max-hops --max-price --survive --growth -T --format -o --output -K --layout --root --port-labels --relabel --plain -v --verbose --tradeoff --diff --stp-commands --vlans --undo -q --quiet -V --version -h --help --man --completion" ;;
	esac
	if [[ $cur == -* ]]; then
		COMPREPLY=($(compgen -W "$flags" -- "$cur"))
	elif [[ $COMP_CWORD == 1 && -n $cur ]]; then
		COMPREPLY=($(compgen -W "audit fix import" -- "$cur"))
	fi
}
complete -o default -F _dot_gorst dot-gorst
