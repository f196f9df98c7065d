package locale

import (
	"bytes"
	"cmp"
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// stride is sorttest.Stride, which cannot be imported here because sorttest imports this package.
func stride(quick int) int {
	if os.Getenv("GSORT_TEST_ALL") != "" {
		return 1
	}
	return quick
}

func open(t *testing.T, name string) *Locale {
	t.Helper()
	l, err := Open(Names{name, name, name, name})
	if err != nil && os.Getenv("GSORT_TEST_ALL") == "" {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestFacts(t *testing.T) {
	german := open(t, "de_DE.UTF-8")
	if german.Decimal != ',' || german.Thousands != '.' || german.Months[2] != "Mär" || !german.UTF8 {
		t.Errorf("de_DE: %q %d %q", german.Decimal, german.Thousands, german.Months)
	}
	if latin1 := open(t, "de_DE"); latin1.Upper[0xe4] != 0xc4 || !latin1.Alnum[0xe4] {
		t.Error("ä is no letter in ISO 8859-1")
	}
	if open(t, "tr_TR.UTF-8").Upper['i'] != 'i' {
		t.Error("the Turkish i has no one-byte capital")
	}
	if open(t, "C.UTF-8").Collator != nil {
		t.Error("C.UTF-8 is byte order")
	}
	if _, err := Open(Names{Collate: "no_SUCH"}); !errors.Is(err, ErrNotInstalled) {
		t.Errorf("a missing locale gave %v", err)
	}
}

func TestWidth(t *testing.T) {
	l := open(t, "en_US.UTF-8")
	for text, want := range map[string]int{"ab": 2, "中": 2, "e\u0301": 1, "\x01": 0, "\xff\xfe": 2, "a\xe4\xb8": 2, "\xe4\xb8a": 3} {
		if got := l.Width([]byte(text)); got != want {
			t.Errorf("%q takes %d columns, want %d", text, got, want)
		}
	}
}

// locales returns some that differ much. GSORT_ALL_LOCALES=1 makes it every installed one.
func locales() []string {
	if os.Getenv("GSORT_ALL_LOCALES") != "" {
		all, _ := exec.Command("locale", "-a").Output()
		return strings.Fields(string(all))
	}
	return strings.Fields("en_US.UTF-8 cs_CZ.UTF-8 da_DK.UTF-8 hu_HU.UTF-8 br_FR.UTF-8 th_TH.UTF-8 ja_JP.UTF-8 fr_CA.UTF-8 pl_PL.UTF-8 uk_UA.UTF-8 de_DE cs_CZ")
}

func TestKeysAgreeWithStrcoll(t *testing.T) {
	pieces := strings.Split("a A b c C h H ' d z s l L · 1 2 - _ . é e \u0301 ß å я и \u0306 й 中 あ ア 한 ก เ ㍿ ﷺ \xff \xc3 \xe4\xb8 \x00 \x01 😀", " ")
	for _, name := range locales() {
		c := open(t, name).Collator
		if c == nil {
			continue
		}
		if c.AppendKey(nil, nil, 1); c.weights == nil {
			if strings.Contains(strings.ToLower(name), "utf") {
				t.Errorf("%s has no weight table", name)
			}
			continue
		}
		r := rand.New(rand.NewPCG(1, 2))
		texts := make([][]byte, 3000)
		for i := range texts {
			for range r.IntN(5 + i%4/3*150) {
				texts[i] = append(texts[i], pieces[r.IntN(1+r.IntN(1+r.IntN(len(pieces)))*(1+i%2)%len(pieces))]...)
			}
			checkKey(t, name, c, texts[i], 1+r.IntN(100))
		}
		key := func(text []byte) string { return string(c.AppendKey(nil, text, 10000)) }
		slices.SortFunc(texts, func(a, b []byte) int { return cmp.Compare(key(a), key(b)) })
		for i := 1; i < len(texts); i++ {
			if a, b := texts[i-1], texts[i]; key(a) != key(b) && c.Compare(a, b) >= 0 {
				t.Fatalf("%s: the keys of %q and %q contradict strcoll", name, a, b)
			}
		}
	}
}

// musl does not tell how it collates, but C.UTF-8 is byte order by definition.
func TestCUTF8IsByteOrderWithAnyLibrary(t *testing.T) {
	c, err := library()
	if err != nil {
		t.Skip(err)
	}
	other := *c
	other.isGlibc = false
	if l := load(&other, Names{Collate: "C.utf8"}, c.newLocale(allCategories, "C", 0)); l.Collator != nil {
		t.Error("strcoll would be called")
	}
}

func TestWithoutALibraryOnlyOtherOrdersAreReported(t *testing.T) {
	for names, silent := range map[Names]bool{
		{"C.UTF-8", "C.UTF-8", "C.UTF-8", "C.UTF-8"}: true, {Ctype: "en_US.UTF-8"}: true,
		{Collate: "en_US.UTF-8"}: false, {Numeric: "de_DE.UTF-8"}: false, {Ctype: "de_DE.iso88591"}: false,
	} {
		if _, err := withoutLibrary(names); (err == nil) != silent {
			t.Errorf("%+v: %v", names, err)
		}
	}
}

// checkKey wants the key to be the first level of strxfrm, whole and up to a limit.
func checkKey(t *testing.T, name string, c *Collator, text []byte, limit int) {
	t.Helper()
	want := c.weights.weigh(text)
	for _, limit := range []int{limit, len(want) + 1} {
		if got := c.AppendKey(nil, text, limit); !bytes.Equal(got[:min(len(got), limit)], want[:min(len(want), limit)]) {
			t.Fatalf("%s: the key of %q up to %d is %x, and strxfrm gives %x", name, text, limit, got, want)
		}
	}
}

// checkTies sorts texts by strcoll, and wants the keys of neighbours that tie to agree. It returns how many did.
func checkTies(t *testing.T, name string, c *Collator, ties *tieTable, texts [][]byte) (checked int) {
	t.Helper()
	slices.SortFunc(texts, c.Compare)
	for i := 1; i < len(texts); i++ {
		a, b := texts[i-1], texts[i]
		if !ties.agreesOn(c, a, b) {
			t.Fatalf("%s: the keys of %q and %q contradict strcoll", name, a, b)
		}
		if _, plain := ties.appendKey(nil, b); plain && !bytes.Equal(a, b) && bytes.Equal(c.firstLevel(a), c.firstLevel(b)) {
			checked++
		}
	}
	return checked
}

func tables(t *testing.T, name string) (*Collator, *tieTable) {
	c := open(t, name).Collator
	if c == nil {
		return nil, nil
	}
	if c.AppendKey(nil, nil, 1); c.weights == nil {
		return nil, nil
	}
	return c, newTieTable(c.weights)
}

func TestTieKeysAgreeWithStrcoll(t *testing.T) {
	for _, name := range locales() {
		c, ties := tables(t, name)
		checked := 0
		for b := byte(1); ties != nil && b < 128; b += byte(stride(5)) {
			r := rand.New(rand.NewPCG(uint64(b), 2))
			letter := byte('a' + r.IntN(26))
			alphabet := []byte{letter, letter - 'a' + 'A', byte('0' + r.IntN(10)), byte(' ' + r.IntN(16)), b}
			texts := make([][]byte, 500)
			for i := range texts {
				for range r.IntN(8) {
					texts[i] = append(texts[i], alphabet[r.IntN(len(alphabet))])
				}
			}
			checked += checkTies(t, name, c, ties, texts)
		}
		if name == "en_US.UTF-8" && checked < 1000 {
			t.Errorf("%s: only %d ties have keys", name, checked)
		}
	}
}

// The system's translations of messages are real text in many scripts.
func TestTablesOnTheSystemsTranslations(t *testing.T) {
	catalogues, _ := filepath.Glob("/usr/share/locale/*/LC_MESSAGES/libc.mo")
	var texts [][]byte
	for _, name := range catalogues {
		content, _ := os.ReadFile(name)
		messages := bytes.Split(content[len(content)/2:], []byte{0})
		texts = append(texts, messages[max(len(messages)-300/stride(3), 0):]...)
	}
	if len(texts) == 0 && os.Getenv("GSORT_TEST_ALL") == "" {
		t.Skip("no translations are installed")
	}
	for _, name := range locales() {
		c, ties := tables(t, name)
		for i := 0; c != nil && i < len(texts); i++ {
			checkKey(t, name, c, texts[i], 1+i%100)
		}
		if ties != nil {
			checkTies(t, name, c, ties, texts)
		}
	}
	if len(texts) < 1000 {
		t.Errorf("only %d texts", len(texts))
	}
}
