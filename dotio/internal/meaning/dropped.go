package meaning

// A namedFlow is traffic of which one end is no host. A volume has no to.
type namedFlow struct {
	from, to     string
	amount, back float64
}
