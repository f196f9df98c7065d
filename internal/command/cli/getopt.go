package cli

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"gsort/order"
)

// A use is one occurrence of an option.
type use struct {
	*option
	value string
}

// A commandLine is arguments taken apart. What comes after an error is missing.
type commandLine struct {
	uses     []use
	operands []string
	err      error
}

func (l *commandLine) has(names ...string) bool {
	return slices.ContainsFunc(l.uses, func(u use) bool { return slices.Contains(names, cmp.Or(u.long, u.name())) })
}

// rules are what the environment says about parsing.
type rules struct {
	// posix ends the options at the first operand.
	posix bool
	// traditional allows +POS, and -o after an operand, which only POSIX 2001 forbids.
	traditional bool
}

func environmentRules() rules {
	_, posix := os.LookupEnv("POSIXLY_CORRECT")
	version, err := strconv.Atoi(os.Getenv("_POSIX2_VERSION"))
	return rules{posix, err != nil || version < 200112 || version >= 200809}
}

type scanner struct {
	commandLine
	rules
	options []option
	rest    []string
}

// getopt applies the rules of GNU getopt_long, and sort's additions to them.
func getopt(args []string, r rules) commandLine {
	s := scanner{rules: r, rest: args}
	if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "-") }) {
		s.options = optionTable()
	}
	for len(s.rest) > 0 && s.err == nil {
		switch arg := s.take(); {
		case s.posix && len(s.operands) > 0 && !s.lateOutput(arg):
			s.operands = append(s.operands, arg)
		case arg == "--":
			s.operands = append(s.operands, s.rest...)
			s.rest = nil
		case strings.HasPrefix(arg, "--"):
			s.err = s.long(arg)
		case len(arg) > 1 && arg[0] == '-':
			s.err = s.cluster(arg[1:])
		case !s.obsoleteKey(arg):
			s.operands = append(s.operands, arg)
		}
	}
	return s.commandLine
}

func (s *scanner) take() (arg string) {
	arg = s.rest[0]
	s.rest = s.rest[1:]
	return arg
}

func (s *scanner) lateOutput(arg string) bool {
	return s.traditional && !s.has("check", "-C") && strings.HasPrefix(arg, "-o") && (len(arg) > 2 || len(s.rest) > 0)
}

func (s *scanner) long(arg string) error {
	name, value, attached := strings.Cut(arg[2:], "=")
	var matches []*option
	for i := range s.options {
		if o := &s.options[i]; o.long != "" && o.long == name {
			matches = []*option{o}
			break
		} else if o.long != "" && !o.own && strings.HasPrefix(o.long, name) {
			matches = append(matches, o)
		}
	}
	if len(matches) == 0 {
		return usage("unrecognized option '%s'", arg)
	}
	if len(matches) > 1 {
		text := fmt.Sprintf("option '%s' is ambiguous; possibilities:", arg)
		for _, o := range matches {
			text += " '--" + o.long + "'"
		}
		return usage("%s", text)
	}
	switch o := matches[0]; {
	case attached && o.value == "":
		return usage("option '--%s' doesn't allow an argument", o.long)
	case !attached && o.implied != "":
		value = o.implied
	case !attached && o.value != "" && len(s.rest) == 0:
		return usage("option '--%s' requires an argument", o.long)
	case !attached && o.value != "":
		value = s.take()
	}
	s.uses = append(s.uses, use{matches[0], value})
	return nil
}

func (s *scanner) cluster(letters string) error {
	for letters != "" {
		i := slices.IndexFunc(s.options, func(o option) bool { return o.short != 0 && o.short == letters[0] })
		if i < 0 {
			return usage("invalid option -- '%s'", letters[:1])
		}
		o := &s.options[i]
		value := o.implied
		letters = letters[1:]
		if o.value != "" && o.implied == "" {
			value = letters
			letters = ""
			switch {
			case value != "":
			case len(s.rest) == 0:
				return usage("option requires an argument -- '%c'", o.short)
			case o.short != 'y' || strings.Trim(s.rest[0], "0123456789") == "":
				value = s.take()
			}
		}
		s.uses = append(s.uses, use{o, value})
	}
	return nil
}

// obsoleteKey takes +POS1 [-POS2], if that is what arg starts.
func (s *scanner) obsoleteKey(arg string) bool {
	if !strings.HasPrefix(arg, "+") {
		return false
	}
	hasEnd := len(s.rest) > 0 && len(s.rest[0]) > 1 && s.rest[0][0] == '-' && s.rest[0][1]-'0' < 10
	s.traditional = s.traditional || hasEnd && !s.posix
	if _, err := order.ParseObsoleteKey(arg, ""); err != nil || !s.traditional {
		return false
	}
	arg += "\x00"
	if hasEnd {
		arg += s.take()
	}
	s.uses = append(s.uses, use{&obsoleteKeyOption, arg})
	return true
}
