// A litmus test from its initial state on. src/litmus/frame.ts reads the header, and blanks out the comments.
// Mnemonics and registers are plain names here, so that an unknown one can be refused by name.
grammar Litmus;

test: '{' declaration? (SEMICOLON declaration?)* '}' SEMICOLON? threads row* locations? filter? condition? EOF;

declaration: typed ('=' (value | LBRACE value (',' value)* '}'))?;
typed: (type = NAME STAR*)? location;
location:
    (thread = NUMBER | thread = NAME) ':' PERCENT? name
    | PERCENT name
    | LBRACKET name ']'
    | name (LBRACKET element = NUMBER ']')?;
value: NUMBER | '&'? name;
name: NAME | LOCK;

threads: NAME (ends += '|' NAME)* ends += SEMICOLON;
row: cell (ends += '|' cell)* ends += SEMICOLON;
cell: (labels += NAME ':')* instruction?;
instruction: (LOCK SEMICOLON?)? (mnemonic = NAME | mnemonic = 'not') (operand (',' operand)*)?;
operand:
    DOLLAR (NUMBER | name)
    | register (':' NUMBER? address)?
    | (NUMBER | name) address?
    | address '!'?
    | NAME? '#' NUMBER;
register: PERCENT NAME;
address: '(' parts ')' | LBRACKET parts ']';
parts: (register | name) (',' (index = register (',' NUMBER)? | offset))?;
// AArch64's.
offset: '#'? NUMBER | NAME (',' NAME ('#'? NUMBER)?)?;

locations: 'locations' LBRACKET (location STAR?)? (SEMICOLON (location STAR?)?)* ']';
filter: 'filter' disjunction;
condition: (TILDE? 'exists' | FORALL | 'final') disjunction SEMICOLON? ('with' expectation*)?;
expectation: NAME ':' (TILDE? 'exists' | FORALL) SEMICOLON?;

// Implication binds tighter than conjunction, as it does in herd7.
disjunction: conjunction ('\\/' conjunction)*;
conjunction: implication ('/\\' implication)*;
implication: negation ('=>' negation)*;
negation: (nots += (TILDE | 'not'))* (TRUE | FALSE | '(' disjunction ')' | comparison);
comparison: location ('=' | '==' | UNEQUAL) (NUMBER | location | LBRACE value (',' value)* '}');

LOCK: 'LOCK' | 'lock';
FORALL: 'forall';
TRUE: 'true';
FALSE: 'false';
UNEQUAL: '!=' | '<>';
TILDE: '~';
STAR: '*';
DOLLAR: '$';
PERCENT: '%';
SEMICOLON: ';';
LBRACE: '{';
LBRACKET: '[';

NUMBER: '-'? ([0-9]+ | '0' [xX] [0-9a-fA-F]+);
NAME: [a-zA-Z_.] [a-zA-Z0-9_.]*;
BLANK: [ \t\r\n\f]+ -> skip;
// No rule uses this. It is a token so that an error can say what was expected in its place.
OTHER: [!-~];
