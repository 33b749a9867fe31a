// The lexer reads the formulas of .ltl files. For a formula with DVE expressions in it, a scanner makes the tokens.
grammar Ltl;

// DVE's `imply`, which binds as loosely here as it does there, and the path quantifiers of CTL.
tokens { IMPLY, ALL, SOME }

property: formula EOF;
formula: chain (operators += IMPLY chain)*;

// DiVinE has one level for all of these, and associates to the left.
chain: operand (operators += (AND | OR | XOR | ARROW | IFF | UNTIL | WEAK_UNTIL | RELEASE) operand)*;
operand: (prefixes += (NOT | NEXT | FINALLY | GLOBALLY | ALL | SOME))* (ATOM | OPEN formula CLOSE);

NOT: '!';
NEXT: 'X' | 'O';
FINALLY: 'F' | '<>';
GLOBALLY: 'G' | '[]';

AND: '&&' | '*';
OR: '||' | '+';
XOR: '^';
ARROW: '->';
IFF: '<->';
UNTIL: 'U';
WEAK_UNTIL: 'W';
RELEASE: 'R' | 'V';

OPEN: '(';
CLOSE: ')';
ATOM: [a-z_] [a-z0-9_=]*;

BLANK: [ \t]+ -> skip;
// No rule uses this. It is a token so that an error can say what was expected in its place.
OTHER: [!-~];
