package log

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/files/archive"
	"gsort/internal/keys/value"
)

const stateLayout = "-k WHERE:time and --time-format state where the time stands and how it is written"

// A candidate is a layout that some lines of the sample have.
type candidate struct {
	timeLayout
	// votes counts those lines, and unindented those of them that do not start with a blank.
	votes, unindented int
	// offset, length and example are of the time in the first of those lines.
	offset, length int
	example        []byte
	// lastVoter is the ordinal of the last of those lines among all that have voted. hasNeighbours is set if two came in a row.
	lastVoter     int
	hasNeighbours bool
}

// settle finds the layout of an input from its first lines. head is the header before them.
func (l *logs) settle(name string, sample, head []byte) (*timeLayout, error) {
	key, err := l.keyField(head)
	if err != nil {
		return nil, err
	}
	isWhole := len(sample) < sampleBytes
	lines := slices.Collect(bytes.Lines(sample))
	if len(lines) == 1 && bytes.ContainsRune(bytes.TrimRight(sample, "\r\n"), '\r') {
		return nil, errors.New("its lines end in a carriage return alone, but --log needs newlines")
	}
	if !isWhole && len(lines) > 1 {
		lines = lines[:len(lines)-1] // the last line may be cut within its time
	}
	candidates := l.candidates(lines, key)
	if len(candidates) == 0 && key != nil && l.env.Inputs > 1 { // among several inputs, a stated key is for those that have it
		candidates = l.candidates(lines, nil)
	}
	if compression := archive.Format(sample); len(candidates) == 0 && compression != "" {
		return nil, archive.Refusal(compression)
	}
	if len(candidates) == 0 {
		return nil, errors.New("no line in its first megabyte has a time in a known or stated form; " + stateLayout)
	}
	best := choose(candidates)
	if err := checkComplete(best, candidates); err != nil {
		return nil, diag.Errorf("line %d: %w", best.firstLine+bytes.Count(head, []byte{'\n'}), err)
	}
	best, err = chooseReading(best, candidates, lines, isWhole && l.env.Inputs == 1)
	if err != nil {
		return nil, diag.Errorf("line %d: %w", best.firstLine+bytes.Count(head, []byte{'\n'}), err)
	}
	found, err := best.complete(lines)
	if err != nil {
		return nil, err
	}
	if other := secondLayout(found, candidates); other != nil {
		l.zones.say(diag.About(name, diag.Errorf("line %d: warning: %s is not where or how most lines have their time, so such lines start no entry; "+
			"give each log as an input of its own", other.firstLine+bytes.Count(head, []byte{'\n'}), other.text())))
	}
	return found, nil
}

func (l *logs) candidates(lines [][]byte, key func([]byte) []byte) []*candidate {
	candidates := survey(lines, l.stated, key)
	// Among several inputs, a stated format is for those that have it.
	if len(candidates) == 0 && (len(l.stated) == 0 || l.env.Inputs > 1) {
		candidates = survey(lines, l.usual, key)
	}
	return candidates
}

// secondLayout returns a layout that suggests another log within the input: a full time on several lines in a row that start no entry.
func secondLayout(found *timeLayout, candidates []*candidate) *candidate {
	var stamp value.Stamp
	for _, c := range candidates {
		if found.key == nil && c.class == dateAndTime && c.unindented == c.votes && c.hasNeighbours && !found.find(c.example, &stamp) {
			return c
		}
	}
	return nil
}

// straySuffixes returns the suffixes that over a tenth of the entries lack. Where one follows a time, it is then the message's first word.
func (l *timeLayout) straySuffixes(lines [][]byte) (stray value.Suffixes) {
	var stamp value.Stamp
	entries, counts := 0, map[value.Suffixes]int{}
	for _, line := range lines {
		if l.find(line, &stamp) {
			entries++
			counts[stamp.Suffixes]++
		}
	}
	for _, suffix := range []value.Suffixes{value.Meridiem, value.LateYear, value.ShortOffset} {
		lacking := 0
		for suffixes, count := range counts {
			if suffixes&suffix == 0 {
				lacking += count
			}
		}
		if 10*lacking > entries {
			stray |= suffix
		}
	}
	return stray
}

// complete returns the layout with what the lines show of their first entry and of years.
func (c *candidate) complete(lines [][]byte) (*timeLayout, error) {
	found := c.timeLayout
	found.firstLine = 0
	found.isOfRequests = c.place.field > 0 && precedesRequest(c.example[c.offset+c.length:])
	found.form = &form{c.form.format, c.form.scanner.Without(found.straySuffixes(lines)), c.form.isStated}
	var stamp value.Stamp
	for i, line := range lines {
		if !found.find(line, &stamp) {
			continue
		}
		if found.firstLine == 0 {
			found.first, found.firstLine = stamp, i+1
		}
		found.hasYearless = found.hasYearless || stamp.Traits&value.Yearless != 0
	}
	if found.firstLine == 0 {
		return nil, errors.New("its times stand in no certain place; " + stateLayout)
	}
	return &found, nil
}

// A poll counts the lines that have each layout.
type poll struct {
	forms      []form
	key        func(line []byte) []byte
	byLayout   map[ballot]*candidate
	candidates []*candidate
	// voter counts the lines that have voted.
	voter int
}

type ballot struct {
	place place
	form  *form
	class class
}

// survey returns the layouts that the lines have, in the order in which they first appear.
func survey(lines [][]byte, forms []form, key func([]byte) []byte) []*candidate {
	// The first lines all vote, and then so many more at even steps, as a vote tries every form at every word.
	const voters = 200
	p := poll{forms: forms, key: key, byLayout: map[ballot]*candidate{}}
	step := len(lines)/voters | 1
	for i, line := range lines {
		switch {
		case len(forms) == 0 || i >= voters && i%step != 0 && len(p.candidates) > 0:
		case key != nil:
			p.voter++
			p.vote(i+1, keyText(key, line), 0, place{})
		default:
			p.voter++
			p.voteForAll(i+1, line)
		}
	}
	return p.candidates
}

func (p *poll) voteForAll(number int, line []byte) {
	end := 0
	for at, place := range starts(line) {
		if at >= end {
			end = at + p.vote(number, line, at, place)
		}
	}
}

// vote counts each form that reads a time at an offset, and returns the length of the longest of those times.
func (p *poll) vote(number int, line []byte, at int, where place) (length int) {
	var stamp value.Stamp
	for i := range p.forms {
		f := &p.forms[i]
		if f.format == glogDate && !f.isStated && where.opener != severity {
			continue
		}
		class := f.read(line[at:], &stamp)
		if class == notATime {
			continue
		}
		length = max(length, stamp.Length)
		if label := labelBefore(line, at); label != "" {
			where = place{label: label}
		} else if at >= reach {
			continue
		}
		c := p.byLayout[ballot{where, f, class}]
		if c == nil {
			c = &candidate{timeLayout: timeLayout{place: where, key: p.key, form: f, class: class, firstLine: number},
				offset: at, length: stamp.Length, example: line}
			p.byLayout[ballot{where, f, class}] = c
			p.candidates = append(p.candidates, c)
		}
		if c.lastVoter != p.voter {
			c.hasNeighbours = c.hasNeighbours || c.votes > 0 && c.lastVoter == p.voter-1
			c.lastVoter = p.voter
			c.votes++
			if !isBlank(line[0]) {
				c.unindented++
			}
		}
	}
	return length
}

// isNamed tells whether the label says that its value is the entry's time.
func (c *candidate) isNamed() bool {
	name := strings.ToLower(strings.Trim(c.place.label, `"=:@_`))
	return name == "t" || name == "ts" || strings.HasSuffix(name, "time") || strings.Contains(name, "timestamp") || name == "date"
}

// yieldsTo tells whether a time is within some member that fewer lines have than another, which is named for the time.
func (c *candidate) yieldsTo(other *candidate) bool {
	isInMember := c.place.label != "" || c.example[0] == '{'
	return isInMember && other.isNamed() && other.votes > c.votes && other.trust() >= c.trust()
}

// trust is the class, except that a number counts as a full time where its place says that it is one.
func (c *candidate) trust() class {
	if c.class == unixTime && (c.isNamed() || c.place.label == "" && c.place.field <= 1) {
		return dateAndTime
	}
	return c.class
}

// leads tells whether the time starts its line, as that of a trace or a message rarely does.
func (c *candidate) leads() bool {
	return c.place.label == "" && c.place.field == 0 && !c.place.indented && c.offset <= len("[")
}

// choose returns the first time that most entries have in one place.
func choose(candidates []*candidate) *candidate {
	// Indented lines belong to traces, unless all lines with times are indented.
	votes := func(c *candidate) int { return c.unindented }
	if !slices.ContainsFunc(candidates, func(c *candidate) bool { return c.unindented > 0 }) {
		votes = func(c *candidate) int { return c.votes }
	}
	most := votes(slices.MaxFunc(candidates, func(a, b *candidate) int { return cmp.Compare(votes(a), votes(b)) }))
	// The dates in traces may outnumber the entries, by up to this factor if the entries start with their time.
	const traceFactor = 20
	common := slices.DeleteFunc(slices.Clone(candidates), func(c *candidate) bool {
		opensLog := c.leads() && c.trust() == dateAndTime && (c.votes > 1 || c.firstLine == 1 && most <= 2)
		return 2*votes(c) <= most && (!opensLog || traceFactor*votes(c) < most)
	})
	rivals := slices.Clone(common)
	common = slices.DeleteFunc(common, func(c *candidate) bool { return slices.ContainsFunc(rivals, c.yieldsTo) })
	return slices.MinFunc(common, func(a, b *candidate) int {
		if a.trust() != b.trust() {
			return cmp.Compare(b.trust(), a.trust())
		}
		if a.place == b.place {
			return cmp.Or(cmp.Compare(b.votes, a.votes), cmp.Compare(b.length, a.length))
		}
		return cmp.Or(cmp.Compare(a.offset, b.offset), cmp.Compare(b.votes, a.votes))
	})
}

func (c *candidate) text() diag.Text { return diag.Quote(string(c.example[c.offset:][:c.length])) }

// checkComplete refuses a time of day or a date if the other half seems to stand near it, in a form that is not known.
func checkComplete(best *candidate, candidates []*candidate) error {
	if best.class >= unixTime || best.form.isStated {
		return nil
	}
	hasOtherHalf := slices.ContainsFunc(candidates, func(c *candidate) bool { return c.class != best.class && 2*c.votes > best.votes })
	before := bytes.Fields(best.example[:best.offset])
	after := bytes.Fields(best.example[best.offset+best.length:])
	for _, word := range slices.Concat(before[max(len(before)-3, 0):], after[:min(len(after), 1)]) {
		hasOtherHalf = hasOtherHalf || looksLikeDate(word)
	}
	if best.key != nil { // the example is the key alone, so all of the rest was meant as a part of the time
		hasOtherHalf = slices.ContainsFunc(after, func(word []byte) bool { return isDigit(word[0]) })
	}
	if best.class == dateAlone && len(after) > 0 && leadingDigits(bytes.TrimLeft(after[0], "T-_:")) >= 2 || hasOtherHalf {
		return diag.Errorf("its layout is in doubt, as %s seems to be only a part of the time; %s", best.text(), stateLayout)
	}
	return nil
}

// looksLikeDate tells whether a word has the digits of a date, or is the name of a month.
func looksLikeDate(word []byte) bool {
	word = bytes.Trim(word, `[]()"',:|`)
	digits, separators := 0, 0
	for _, b := range word {
		if isDigit(b) {
			digits++
		} else if b == '-' || b == '/' || b == '.' || b >= 0x80 {
			separators++
		}
	}
	isAddress := bytes.Count(word, []byte(".")) == 3
	isMonth := len(word) == 3 && strings.Contains("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec Mai Okt Dez", string(word))
	return isMonth || !isAddress && len(word) > 0 && isDigit(word[0]) && (digits >= 3 && separators > 0 || digits == 6 || digits == 8)
}

// chooseReading decides between forms that read the same place, such as day first and month first. A form that reads
// fewer lines is out. Of the others any will do if they give the same times, or the same order where nothing else is sorted.
func chooseReading(best *candidate, candidates []*candidate, lines [][]byte, isAll bool) (*candidate, error) {
	rivals := slices.DeleteFunc(slices.Clone(candidates), func(c *candidate) bool {
		return c != best && (c.place != best.place || c.class != best.class || c.length != best.length || c.form.isStated || c.form.format == "")
	})
	if len(rivals) == 1 || best.form.format == "" {
		return best, nil
	}
	times, most := map[*candidate][]int64{}, 0
	for _, c := range rivals {
		var stamp value.Stamp
		for _, line := range lines {
			if c.find(line, &stamp) {
				times[c] = append(times[c], stamp.Ticks)
			}
		}
		most = max(most, len(times[c]))
	}
	rivals = slices.DeleteFunc(rivals, func(c *candidate) bool { return len(times[c]) < most })
	best = rivals[0]
	differs := func(c *candidate) bool { return !isAll || !sameOrder(times[best], times[c]) }
	if !slices.ContainsFunc(rivals[1:], differs) {
		return best, nil
	}
	var options []string
	for _, c := range rivals {
		options = append(options, "--time-format="+c.form.format)
	}
	return best, diag.Errorf("its layout is in doubt, as the date of %s can be read in several ways; state the form with %s",
		best.text(), diag.Alternatives(options))
}

// sameOrder tells whether two readings of the same times put them in the same order.
func sameOrder(a, b []int64) bool {
	ranks := func(times []int64) []int {
		indexes := make([]int, len(times))
		for i := range indexes {
			indexes[i] = i
		}
		slices.SortStableFunc(indexes, func(i, j int) int { return cmp.Compare(times[i], times[j]) })
		return indexes
	}
	return slices.Equal(ranks(a), ranks(b))
}
