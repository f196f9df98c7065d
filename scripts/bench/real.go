//go:build linux

package main

import "fmt"

// A realFile is made by a script from the files of a Debian package. docs/performance.md credits them.
type realFile struct{ debian, script string }

const kernelSource = "xz -dc usr/src/linux-source-*.tar.xz | tar -xO --wildcards '*.c' 2>/dev/null | head -n 7000000"

var realFiles = map[string]realFile{
	"kernel":     {"linux-source-6.1", kernelSource},
	"tokens":     {"linux-source-6.1", kernelSource + ` | tr -cs '[:alnum:]_' '\n'`},
	"listing":    {"linux-source-6.1", "xz -dc usr/src/linux-source-*.tar.xz | tar -tv"},
	"polish":     {"wpolish", "cat usr/share/dict/polish"},
	"dictionary": {"dict-gcide", "gzip -dc <usr/share/dictd/gcide.dict.dz"},
	"japanese":   {"mecab-ipadic", "cat usr/share/mecab/dic/ipadic/*.csv | iconv -f EUC-JP -t UTF-8"},
}

// fetch downloads and unpacks a package unless that has been done, and makes a file of it.
func (w workbench) fetch(file realFile, path string) error {
	_, err := w.shell(fmt.Sprintf(`mkdir -p %[1]s; cd %[1]s
		test -d usr || { apt-get -qq download %[1]s 2>/dev/null; dpkg-deb -x ./*.deb .; }
		export LC_ALL=C; %s >'%s'`, file.debian, file.script, path))
	return err
}
