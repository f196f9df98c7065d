//go:build linux

package main

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"time"
)

// A source makes the records of all workloads from one seed.
type source struct {
	*rand.Rand
	words  []string
	zipf   *rand.Zipf
	number int // of the record
}

func newSource() *source {
	const consonants, vowels = "bcdfghklmnprstvw", "aeiou"
	s := &source{Rand: rand.New(rand.NewPCG(1, 2)), words: make([]string, 100_000)}
	for i := range s.words {
		var word []byte
		for range 1 + s.IntN(4) {
			word = append(word, consonants[s.IntN(len(consonants))], vowels[s.IntN(len(vowels))])
		}
		s.words[i] = string(word[s.IntN(2):])
	}
	s.zipf = rand.NewZipf(s.Rand, 1.1, 5, uint64(len(s.words)-1))
	return s
}

// word is as frequent as words are in prose.
func (s *source) word() string { return s.words[s.zipf.Uint64()] }

func (s *source) sentence() string {
	text := s.words[s.IntN(len(s.words))]
	if s.IntN(2) == 0 {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	for range 2 + s.IntN(8) {
		text += " " + s.word()
	}
	if s.IntN(8) == 0 {
		text = strings.Replace(text, "a", "ä", 1)
	}
	return text
}

func cyrillic(r rune) rune {
	if r >= 'a' && r <= 'z' {
		return r - 'a' + 'а'
	}
	return r
}

func (s *source) value(kind string) string {
	const year2020, fiveYears = 1577836800, 5 * 365 * 86400
	moment := func() time.Time { return time.UnixMilli(1000*year2020 + s.Int64N(1000*fiveYears)).UTC() }
	switch kind {
	case "iso":
		return moment().Format("2006-01-02T15:04:05.000Z")
	case "web":
		return moment().In(time.FixedZone("", 3600*s.IntN(3))).Format("[02/Jan/2006:15:04:05 -0700]")
	case "american":
		return moment().Format("1/2/2006 3:04 PM")
	case "amount":
		return fmt.Sprintf("$%d,%03d.%02d", 1+s.IntN(999), s.IntN(1000), s.IntN(100))
	case "size":
		return fmt.Sprintf("%d.%d%s", s.IntN(1000), s.IntN(10), []string{"K", "Mi", " GB"}[s.IntN(3)])
	case "ip":
		return fmt.Sprintf("%d.%d.%d.%d", s.IntN(256), s.IntN(256), s.IntN(256), s.IntN(256))
	case "semver":
		return fmt.Sprintf("v%d.%d.%d%s", s.IntN(30), s.IntN(100), s.IntN(300), []string{"", "", "", "-rc.1"}[s.IntN(4)])
	}
	return s.word()
}

func (s *source) appendRecord(b []byte, kind string) []byte {
	le := binary.LittleEndian
	s.number++
	if value, isTyped := strings.CutPrefix(kind, "typed-"); isTyped {
		return fmt.Appendf(b, "%d\t%s\t%s\n", s.Int32(), s.value(value), s.sentence())
	}
	switch kind {
	case "events":
		return fmt.Appendf(b, `{"id":%d,"ts":%q,"level":%q,"user":{"name":%q,"id":%d},"message":%q}`+"\n",
			s.number, s.value("iso"), s.words[s.IntN(4)], s.word(), s.IntN(1e5), s.sentence())
	case "text":
		return fmt.Appendln(b, s.sentence())
	case "words":
		return fmt.Appendln(b, s.word())
	case "urls":
		return fmt.Appendf(b, "https://docs.%s.test/%s/%s/%s.html#%d\n", s.word(), s.word(), s.word(), s.word(), s.IntN(1e5))
	case "integers":
		return fmt.Appendln(b, int32(s.Uint32()))
	case "floats":
		return fmt.Appendf(b, "%.10g\n", s.NormFloat64()*math.Exp(8*s.NormFloat64()))
	case "table":
		return fmt.Appendf(b, "%d,%s,%.2f,%s\n", s.number, s.word(), 1e4*s.Float64(), s.sentence())
	case "versions":
		return fmt.Appendf(b, "lib%s_%d.%d.%d-%d.deb\n", s.word(), s.IntN(9), s.IntN(30), s.IntN(120), s.IntN(4))
	case "rising":
		return fmt.Appendf(b, "%011d %s\n", s.number, s.sentence())
	case "falling":
		return fmt.Appendf(b, "%011d %s\n", 1e9-s.number, s.sentence())
	case "equal":
		return append(b, "every line is this very line\n"...)
	case "prefixed":
		return fmt.Appendln(b, strings.Repeat("prefix, ", 128), s.sentence())
	case "tied":
		return fmt.Appendln(b, s.IntN(1000)/999, s.sentence())
	case "bytes":
		return append(b, byte('!'+s.IntN(94)), '\n')
	case "cyrillic":
		return fmt.Appendln(b, strings.Map(cyrillic, s.sentence()))
	case "endless":
		return append(append(b, s.sentence()...), ' ')
	case "u64":
		return le.AppendUint64(b, s.Uint64())
	case "f64":
		return le.AppendUint64(b, math.Float64bits(s.NormFloat64()))
	case "records":
		return fmt.Appendf(le.AppendUint64(le.AppendUint64(b, s.Uint64()), s.Uint64()), "%84d", s.number)
	}
	panic("unknown workload " + kind)
}

// generate writes whole records, of about size bytes in all.
func generate(path, kind string, size int) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	s, w := newSource(), bufio.NewWriterSize(f, 1<<16)
	for record := []byte(nil); size > 0; size -= len(record) {
		record = s.appendRecord(record[:0], kind)
		_, _ = w.Write(record) // Flush reports it
	}
	return cmp.Or(w.Flush(), f.Close())
}
