# usage: zsh press-tab.zsh SHELL SETUP LINE...
# Starts the shell on a terminal, types each line and a tab, and prints what the line has become.
zmodload zsh/zpty
zpty shell "$1"
zpty -w shell "$2; echo REA''DY"
zpty -r shell screen '*READY*'
for line in "${@:3}"; do
  # After Ctrl-A, a command goes in front of the line, and prints it.
  zpty -w shell "$line"$'\t'" E''ND"$'\C-a'"printf '%s ' BEG''IN "
  zpty -r shell screen '*BEGIN*END*'
  screen=${screen##*BEGIN }
  print -r -- "${screen%%END*}"
done
zpty -d shell
