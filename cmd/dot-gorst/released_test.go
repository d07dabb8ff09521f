package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"go/types"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// The files in testdata/released list what releases have promised, a fact a
// line. Lines are added, and never changed or removed.
var promise = flag.Bool("promise", false, "add today's interface to the lists in testdata/released")

func keepsPromises(t *testing.T, list string, today []string) {
	path := "testdata/released/" + list
	promised := strings.FieldsFunc(readFile(t, path), func(r rune) bool { return r == '\n' })
	for _, line := range promised {
		if !slices.Contains(today, line) {
			t.Errorf("released, but now missing or changed: %s", line)
		}
	}
	if *promise {
		all := slices.Compact(slices.Sorted(slices.Values(append(promised, today...))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheReleasedGoAPIStays(t *testing.T) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: top},
		"./network", "./constraints", "./planner", "./audit", "./dotio", "./dotio/svg", "./inventory", "./estimate", "./fix")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("cannot load the packages: ", err)
	}
	var api []string
	for _, p := range loaded {
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				api = append(api, describeObject(p.Name+"."+name, object)...)
			}
		}
	}
	keepsPromises(t, "api.txt", api)
}

// typeText leaves out the names of parameters, which no caller depends on.
func typeText(t types.Type) string {
	signature, isFunc := t.(*types.Signature)
	if !isFunc {
		return types.TypeString(t, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple) (texts []string) {
		for v := range tuple.Variables() {
			texts = append(texts, typeText(v.Type()))
		}
		return texts
	}
	return fmt.Sprintf("func%v %v", list(signature.Params()), list(signature.Results()))
}

// unkeyed are the structs that programs write without keys, so they gain no field.
var unkeyed = []string{"network.Link", "network.Demand", "network.Host"}

func describeObject(name string, object types.Object) (facts []string) {
	if constant, ok := object.(*types.Const); ok {
		return []string{fmt.Sprintf("%s %s = %s", name, typeText(object.Type()), constant.Val())}
	}
	if _, isType := object.(*types.TypeName); !isType {
		return []string{name + " " + typeText(object.Type())}
	}
	if types.Comparable(object.Type()) {
		facts = append(facts, name+" is comparable")
	}
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		if method.Obj().Exported() && !strings.Contains(method.Type().String(), "/internal/") {
			facts = append(facts, fmt.Sprintf("%s.%s %s", name, method.Obj().Name(), typeText(method.Type())))
		}
	}
	structure, isStruct := object.Type().Underlying().(*types.Struct)
	if !isStruct || slices.Contains(unkeyed, name) {
		return append(facts, name+" is "+typeText(object.Type().Underlying()))
	}
	for field := range structure.Fields() {
		if field.Exported() {
			facts = append(facts, fmt.Sprintf("%s.%s %s", name, field.Name(), typeText(field.Type())))
		}
	}
	return facts
}

// output runs the command at the top of the repository, whatever its exit status.
func output(line string) (stdout []byte, status int) {
	command := exec.Command("dot-gorst", strings.Fields(line)...)
	command.Dir = top
	stdout, _ = command.Output()
	return stdout, command.ProcessState.ExitCode()
}

func TestTheReleasedFlagsStay(t *testing.T) {
	help, _ := output("--help")
	var flags []string
	for _, match := range regexp.MustCompile(`(?m)^  (-\S+(?: \S+)*?)(?:  |$)`).FindAllSubmatch(help, -1) {
		flags = append(flags, string(match[1]))
	}
	keepsPromises(t, "flags.txt", flags)
}

const samples = "cmd/dot-gorst/testdata/released/"

func TestTheReleasedExitStatusesStay(t *testing.T) {
	var outcomes []string
	for _, line := range []string{
		"tree.dot", "mesh.dot", "audit tree.dot", "audit mesh.dot", "--version", "--help", "--nonsense", "missing.dot",
		"audit tree.dot --max-gap 0", "audit tree.dot --max-hops 1", "audit tree.dot --max-load 1",
		"audit tree.dot --require-tree --failures 1",
		"tree.dot --max-degree 1", "tree.dot --method tstar --max-new-links 0", "tree.dot --method exact --require-optimal",
		"tree.dot --diff", "audit tree.dot --diff", "tree.dot --require-tree", "tree.dot -Tpng",
	} {
		_, status := output(regexp.MustCompile(`\w+\.dot`).ReplaceAllString(line, samples+"$0"))
		outcomes = append(outcomes, fmt.Sprintf("%s: %d", line, status))
	}
	keepsPromises(t, "statuses.txt", outcomes)
}

func TestTheReleasedFieldsAndAttributesStay(t *testing.T) {
	var fields, attributes []string
	collect := func(mode, arguments string) {
		document, _ := output(mode + arguments + " -Tjson")
		fields = append(fields, describeJSON(t, mode+"$", document)...)
		graph, _ := output(mode + arguments + " -Tdot")
		for _, name := range regexp.MustCompile(`gorst_\w+`).FindAll(graph, -1) {
			attributes = append(attributes, mode+string(name))
		}
	}
	const switched = "examples/switched.dot --traffic examples/switched.csv --survive links"
	for _, mode := range []string{"", "audit "} {
		collect(mode, samples+"tree.dot")
		collect(mode, samples+"mesh.dot --cost failure:2 --relabel --ignore oob")
		collect(mode, "examples/exports/lan.dot --traffic examples/exports/prometheus.json --traffic-unit B/s "+
			"--max-utilization 50%")
	}
	collect("", switched+" --max-new-links 0")
	collect("", "examples/campus.dot --traffic examples/campus.csv --links site --tradeoff --effort 0.1")
	collect("", "examples/radio.dot --traffic examples/radio.csv --effort 0.1")
	collect("", "examples/radio.dot --traffic examples/radio.csv --effort 0.01 --survive links")
	collect("", samples+"tree.dot --survive links")
	collect("", "examples/exports/lan.dot --traffic examples/exports/vpc.txt")
	collect("audit ", switched+" --routing stp")
	collect("audit ", "examples/review-after.dot --traffic examples/review.csv --baseline examples/review-before.dot "+
		"--survive links")
	collect("", "examples/ring.dot --traffic examples/ring.csv --survive links")
	collect("", "examples/valley/valley.dot --traffic examples/valley/demand.csv --cost price --tradeoff --effort 0.1")
	collect("fix ", "examples/metro.dot --traffic examples/metro.csv --survive links --max-utilization 80% --growth 60% "+
		"--link-price $4000 --effort 0.1")
	keepsPromises(t, "fields.txt", fields)
	keepsPromises(t, "attributes.txt", attributes)
}

// describeJSON lists the path and the type of every value.
func describeJSON(t *testing.T, path string, value json.RawMessage) (facts []string) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	value = bytes.TrimSpace(value)
	switch {
	case json.Unmarshal(value, &object) == nil && object != nil:
		for name, field := range object {
			facts = append(facts, describeJSON(t, path+"."+name, field)...)
		}
		return facts
	case json.Unmarshal(value, &list) == nil && list != nil:
		for _, entry := range list {
			facts = append(facts, describeJSON(t, path+"[]", entry)...)
		}
		return facts
	case !json.Valid(value):
		t.Fatalf("%s is not JSON: %s", path, value)
	}
	kind, named := map[byte]string{'"': "string", 'n': "null", 't': "boolean", 'f': "boolean"}[value[0]]
	if !named {
		kind = "number"
	}
	return []string{path + " " + kind}
}
