package main

import (
	"fmt"
	"strings"
)

// printHeader starts a Markdown table. alignment has an l or an r for each title.
func printHeader(alignment string, titles ...string) {
	fmt.Println("| " + strings.Join(titles, " | ") + " |")
	fmt.Println("|" + strings.NewReplacer("l", "---|", "r", "--:|").Replace(alignment))
}

// printJobHeader starts the table whose lines row prints.
func printJobHeader() { printHeader("lrrll", "job", "seconds", "MB", "target", "") }

// row prints what a job took, and scores its target.
func (b *bench) row(job string, u usage, target string, met bool) {
	fmt.Printf("| %s | %.2f | %.0f | %s | %s |\n", job, u.seconds, u.megabytes, target, b.verdict(met))
}

func either(condition bool, ifTrue, ifFalse string) string {
	if condition {
		return ifTrue
	}
	return ifFalse
}
