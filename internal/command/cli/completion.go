package cli

import (
	"fmt"
	"strings"
)

var shells = []string{"bash", "zsh", "fish"}

func completionScript(shell, program string) string {
	return map[string]func(string) string{"bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion}[shell](program)
}

// summary returns the first sentence of the option's help, which is as much as a menu of completions has room for.
func (o *option) summary() string {
	first, _, _ := strings.Cut(o.help, ". ")
	return strings.TrimSuffix(first, ".")
}

// takesPath tells whether an option's value may be a file. A KEY may, because -k FILE sorts in place.
func (o *option) takesPath() bool {
	return o.value == "FILE" || o.value == "DIR" || o.value == "KEY" || o.value == "PROG"
}

func bashCompletion(program string) string {
	var words []string
	var cases strings.Builder
	for _, o := range documented("") {
		if o.long == "" {
			continue
		}
		words = append(words, "--"+o.long)
		pattern := "--" + o.long + "="
		if o.implied == "" {
			pattern += "|--" + o.long
		}
		if len(o.choices) > 0 {
			fmt.Fprintf(&cases, "\t%s) words='%s' ;;\n", pattern, strings.Join(o.choices, " "))
		}
	}
	// Bash splits --option=value into three words.
	return fmt.Sprintf(`_gsort() {
	local current=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD-1]} words=
	if [[ $current == = ]]; then
		current= option+==
	elif [[ $option == = ]]; then
		option=${COMP_WORDS[COMP_CWORD-2]}=
	fi
	case $option in
%s	*) [[ $current == -* ]] && words='%s' ;;
	esac
	COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _gsort %s
`, cases.String(), strings.Join(words, " "), program)
}

func zshCompletion(program string) string {
	escape := strings.NewReplacer("'", `'\''`, "[", `\[`, "]", `\]`, ":", `\:`, "$", `\$`).Replace
	script := "#compdef " + program + "\n\n_gsort() {\n\t_arguments -s -S \\\n"
	for _, o := range documented("") {
		action := ""
		switch {
		case o.takesPath():
			action = "_files"
		case len(o.choices) > 0:
			action = "(" + strings.Join(o.choices, " ") + ")"
		}
		spec := func(name, joiner, colons string) {
			script += "\t\t'*" + name + joiner + "[" + escape(o.summary()) + "]"
			if joiner != "" {
				script += colons + o.value + ":" + action
			}
			script += "' \\\n"
		}
		short, long, colons := "", "", ":"
		if o.implied != "" {
			long = "=-"
			colons = "::"
		} else if o.value != "" {
			short = "+"
			long = "="
		}
		if o.short != 0 {
			spec("-"+string(o.short), short, colons)
		}
		if o.long != "" {
			spec("--"+o.long, long, colons)
		}
	}
	return script + "\t\t'*:file:_files'\n}\n\n" +
		"if [[ $zsh_eval_context[-1] == loadautofunc ]]; then\n\t_gsort \"$@\"\nelse\n\tcompdef _gsort " + program + "\nfi\n"
}

func fishCompletion(program string) (script string) {
	for _, o := range documented("") {
		script += "complete -c " + program
		if o.short != 0 {
			script += " -s " + string(o.short)
		}
		if o.long != "" {
			script += " -l " + o.long
		}
		switch {
		case o.takesPath():
			script += " -r"
		case o.implied != "":
			script += " -f"
		case o.value != "":
			script += " -x"
		}
		if len(o.choices) > 0 {
			script += " -a '" + strings.Join(o.choices, " ") + "'"
		}
		script += " -d '" + strings.ReplaceAll(o.summary(), "'", `\'`) + "'\n"
	}
	return script
}
