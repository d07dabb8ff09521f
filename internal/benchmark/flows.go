package main

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
)

// subnetted writes hosts, each with a subnet of 256 addresses.
func subnetted(hosts int) func(io.Writer, *rand.Rand) {
	return func(w io.Writer, _ *rand.Rand) {
		fmt.Fprintln(w, "graph { node [capacity=3];")
		for v := range hosts {
			fmt.Fprintf(w, "h%d [ip=\"10.%d.%d.0/24\"];\n", v, v/256, v%256)
		}
		fmt.Fprintln(w, "}")
	}
}

// flowRecords writes records between any addresses of some pairs of hosts, in the course of a day.
func flowRecords(hosts, count int, header, format string) func(io.Writer, *rand.Rand) {
	const peers = 100
	return func(w io.Writer, random *rand.Rand) {
		fmt.Fprint(w, header)
		for i := range count {
			a := random.IntN(hosts)
			b, start := (a+1+7*random.IntN(peers))%hosts, 1_716_000_000+i*86_400/count
			fmt.Fprintf(w, format, start, start+random.IntN(60), a/256, a%256, random.IntN(256), random.IntN(65536),
				b/256, b%256, random.IntN(256), 1+random.IntN(1_000_000))
		}
	}
}

func gzipped(write func(io.Writer, *rand.Rand)) func(io.Writer, *rand.Rand) {
	return func(w io.Writer, random *rand.Rand) {
		packer, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
		write(packer, random)
		packer.Close() // the file's own writer keeps any error
	}
}

const (
	csvHeader = "start,end,src,src_port,dst,dst_port,proto,packets,bytes\n"
	csvRow    = "%d,%d,10.%d.%d.%d,%d,10.%d.%d.%d,443,TCP,9,%d\n"
	jsonRow   = `{"type":"IPFIX","time_flow_start_ns":%d000000000,"time_flow_end_ns":%d000000000,"sampling_rate":10,` +
		`"src_addr":"10.%d.%d.%d","src_port":%d,"dst_addr":"10.%d.%d.%d","dst_port":443,"proto":"TCP","packets":9,` +
		`"bytes":%d}` + "\n"
)

func (b *bench) flows() error {
	const hosts, records = 1000, 5_000_000
	graph, err := b.generate("subnets.dot", subnetted(hosts))
	if err != nil {
		return err
	}
	printJobHeader()
	var fewer usage
	for i, job := range []struct {
		name    string
		write   func(io.Writer, *rand.Rand)
		seconds float64
	}{
		{"1,000,000 flow records as CSV", flowRecords(hosts, records/5, csvHeader, csvRow), 8},
		{"5,000,000 as CSV", flowRecords(hosts, records, csvHeader, csvRow), 8},
		{"5,000,000 as gzipped CSV", gzipped(flowRecords(hosts, records, csvHeader, csvRow)), 8},
		{"5,000,000 as JSON lines", flowRecords(hosts, records, "", jsonRow), 20},
		{"5,000,000 as gzipped JSON lines", gzipped(flowRecords(hosts, records, "", jsonRow)), 20},
	} {
		path, err := b.generate("records", job.write)
		if err != nil {
			return err
		}
		u, err := measure("sh", "-c", `cat "$2" | exec "$0" "$1" --traffic - --method tstar --plain`, b.binary, graph, path)
		if err := errors.Join(err, os.Remove(path)); err != nil {
			return err
		}
		if i == 0 {
			fewer = u
		}
		b.row(job.name+", from a pipe", u, fmt.Sprintf("%.0f s, and 1.5 times the first row's memory", job.seconds),
			u.seconds <= job.seconds && u.megabytes <= 1.5*fewer.megabytes)
	}
	if err := b.steps(hosts, records); err != nil {
		return err
	}
	return b.series()
}

// steps audits a day of flow records by their mean, and then at their busiest hour.
func (b *bench) steps(hosts, records int) error {
	graph, graphErr := b.generate("rated-subnets.dot", func(w io.Writer, _ *rand.Rand) {
		fmt.Fprintln(w, `graph { edge [speed="10G"];`)
		for v := range hosts {
			fmt.Fprintf(w, "h%d [ip=\"10.%d.%d.0/24\"]; h%[1]d -- s%[4]d;\n", v, v/256, v%256, v/40)
			if v%40 == 0 {
				fmt.Fprintf(w, "s%d -- core;\n", v/40)
			}
		}
		fmt.Fprintln(w, "}")
	})
	day, dayErr := b.generate("day.csv", flowRecords(hosts, records, csvHeader, csvRow))
	if err := errors.Join(graphErr, dayErr); err != nil {
		return err
	}
	audit := []string{"audit", graph, "--traffic", day, "--method", "tstar"}
	mean, meanErr := measure(b.binary, audit...)
	hourly, hourlyErr := measure(b.binary, append(audit, "--every", "1h")...)
	if err := errors.Join(meanErr, hourlyErr); err != nil {
		return err
	}
	b.row("Audit a day of 5,000,000 records by their mean", mean, "8 s", mean.seconds <= 8)
	b.row("The same with `--every 1h`", hourly, "twice the row above", hourly.seconds <= 2*mean.seconds)
	if b.earlier != "" {
		earlier, err := measure(b.earlier, audit...)
		if err != nil {
			return err
		}
		b.row("The mean, by the earlier release", earlier, "`--every 1h` takes at most twice this",
			hourly.seconds <= 2*earlier.seconds)
	}
	return os.Remove(day)
}

func (b *bench) series() error {
	const hosts, snapshots = 50, 7 * 24 * 12
	mesh, meshErr := b.generate("mesh.dot", ratedMesh(hosts, 2*hosts))
	week, weekErr := b.generate("week.csv", func(w io.Writer, random *rand.Rand) {
		fmt.Fprintln(w, "time,src,dst,Mbps")
		for i := range snapshots * hosts * hosts {
			if a, b := i/hosts%hosts, i%hosts; a != b {
				fmt.Fprintf(w, "%d,h%d,h%d,%.2f\n", 1_716_000_000+300*(i/hosts/hosts), a, b, 200*random.Float64())
			}
		}
	})
	if err := errors.Join(meshErr, weekErr); err != nil {
		return err
	}
	o, err := b.solve("audit", mesh, "--traffic", week)
	if err == nil {
		b.row("Audit a week of 5-minute snapshots of all pairs of 50 hosts", o.usage, "10 s", o.seconds <= 10)
	}
	return err
}
