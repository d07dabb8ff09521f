package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
)

// The imported estate has 25,000 ports, every one of them cabled.
const importedSwitches, importedPorts = 500, 50

// estateCables gives each port's cable to another switch. Each is given from both ends.
func estateCables(visit func(a, aPort, b, bPort int)) {
	for a := range importedSwitches {
		for step := 1; step <= importedPorts/2; step++ {
			visit(a, 2*step-1, (a+step)%importedSwitches, 2*step)
			visit(a, 2*step, (a+importedSwitches-step)%importedSwitches, 2*step-1)
		}
	}
}

func neighborRows(w io.Writer, _ *rand.Rand) {
	fmt.Fprintln(w, "hostname,ifName,ifSpeed,protocol,remote_hostname,remote_port")
	estateCables(func(a, aPort, b, bPort int) {
		fmt.Fprintf(w, "sw%d.example.org,Gi1/0/%d,1000000000,lldp,SW%d,GigabitEthernet1/0/%d\n", a, aPort, b, bPort)
	})
}

func netboxReply(w io.Writer, _ *rand.Rand) {
	const end = `[{"object_type":"dcim.interface","object_id":%[2]d,"object":{"id":%[2]d,"name":"Gi1/0/%[2]d",` +
		`"device":{"id":%[1]d,"name":"sw%[1]d.example.org"}}}]`
	separator := `{"results":[`
	estateCables(func(a, aPort, b, bPort int) {
		if a < b {
			fmt.Fprintf(w, `%s{"a_terminations":%s,"b_terminations":%s,`+
				`"status":{"value":"connected"},"length":3,"length_unit":{"value":"m"}}`,
				separator, fmt.Sprintf(end, a, aPort), fmt.Sprintf(end, b, bPort))
			separator = ","
		}
	})
	fmt.Fprintln(w, "]}")
}

// imports times dot-gorst import.
func (b *bench) imports() error {
	printJobHeader()
	for _, job := range []struct {
		name  string
		write func(io.Writer, *rand.Rand)
	}{{"a table of neighbours", neighborRows}, {"NetBox's JSON", netboxReply}} {
		path, err := b.generate("cables", job.write)
		if err != nil {
			return err
		}
		var out bytes.Buffer
		u, err := measureTo(&out, b.binary, "import", path)
		if err != nil {
			return err
		}
		isRight := bytes.Count(out.Bytes(), []byte(" -- ")) == importedSwitches*importedPorts/2
		b.row("Import 500 switches and 25,000 ports from "+job.name, u, "1 s, and each cable once", u.seconds <= 1 && isRight)
	}
	return nil
}
