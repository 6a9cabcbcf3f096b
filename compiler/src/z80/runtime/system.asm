; Starting, ending, failing, and the way to the user's own machine code.
;
; Every routine of the runtime takes its arguments in HL, DE, BC and `arguments`, and gives a word
; in HL. It keeps IX, and may change any other register unless it says otherwise. A NOTE is for
; the debugger, which stops or warns there.

WSP     EQU 0C92H
PMTP    EQU 0C94H
SEED    EQU 0C98H
CURSOR  EQU 0C29H

; The restarts of NAS-SYS are 18H SCAL, 28H PRS and 30H ROUT. These are SCAL's routines.
MRET    EQU 5BH
TDEL    EQU 5DH
MFLP    EQU 5FH
KBD     EQU 61H
TBCD3   EQU 66H
B2HEX   EQU 68H
CRLF    EQU 6AH
SRLX    EQU 6FH
SRLIN   EQU 70H
BLINK   EQU 7BH

start:  LD   A,R
        LD   (SEED+3),A
        LD   HL,workspace

; Sets WSP to HL, and PMTP to somewhere clear of the stack.
lend_workspace:
        LD   (WSP),HL
        LD   HL,-200H
        ADD  HL,SP
        LD   (PMTP),HL
        RET

; BC bytes, at least two, from HL up.
clear:  LD   (HL),0
        LD   D,H
        LD   E,L
        INC  DE
        DEC  BC
        LDIR
        RET

call_address:
        PUSH IX
        PUSH HL
        LD   HL,workspace
        CALL lend_workspace
        POP  HL
        CALL .there
        POP  IX
        RET
.there: JP   (HL)

port_input:
        LD   C,L
        IN   L,(C)
        LD   H,0
        RET

port_output:
        LD   C,L
        OUT  (C),E
        RET

overflow:
        NOTE 1 floating point overflow
        LD   A,01H
        JR   fail
zero_divisor:
        NOTE 2 division by zero
        LD   A,02H
        JR   fail
negative_root:
        NOTE 3 square root of a negative number
        LD   A,03H
        JR   fail
bad_logarithm:
        NOTE 4 logarithm of a number that is not positive
        LD   A,04H
        JR   fail
beyond_integers:
        NOTE 5 the real is outside the range of integers
        LD   A,05H
        JR   fail
long_string:
        NOTE 10 concat would give more than 255 characters
        LD   A,10H
        JR   fail
bad_position:
        NOTE 10 the position given to mid is below 1
        LD   A,10H
        JR   fail
bad_index:
        NOTE 20 array index out of range
        LD   A,20H
        JR   fail
out_of_memory:
        NOTE 99 workspace overflow: all of RAM is in use
        LD   A,99H

; A is the error's number in BCD, and the newest return address tells where.
fail:   PUSH AF
        RST  28H
        DB   18H,"Runtime error ",0
        POP  AF
        RST  18H
        DB   B2HEX
        RST  28H
        DB   " at $",0
        POP  HL
        RST  18H
        DB   TBCD3
        RST  18H
        DB   CRLF
finish: RST  18H
        DB   MRET
