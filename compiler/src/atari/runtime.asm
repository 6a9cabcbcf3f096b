; The part of the Atari's runtime that cannot be Pascal. It uses only documented entries of the OS.
; The program supplies main, trap, and the bounds intermediate, variables and free.

DOSVEC  EQU 0AH
APPMHI  EQU 0EH
MEMTOP  EQU 2E5H
CIOV    EQU 0E456H

bounds: DW   intermediate

; A has the pages to leave for a larger screen.
start:  STA  <LEFT
        CLD
        LDX  #0FFH
        TXS
        STX  <SPILLED
        STX  <SPILLED+1
        LDA  MEMTOP
        STA  <FP
        STA  <STACK_TOP
        STA  <APPMHI
        LDA  MEMTOP+1
        SEC
        SBC  <LEFT
        STA  <FP+1
        STA  <STACK_TOP+1
        STA  <APPMHI+1
        SBC  #2
        CMP  #>free
        BCS  .fits
        JMP  quit
.fits:  LDA  #<variables
        STA  <LEFT
        LDA  #>variables
        STA  <LEFT+1
        LDA  #0
        STA  <0                 ; so that NIL points to nothing that is alive
        LDX  #BUSIEST
.zero:  STA  <0,X
        INX
        BNE  .zero
        TAY
        LDX  #>free
.clear: STA  (LEFT),Y
        INY
        BNE  .clear
        INC  <LEFT+1
        CPX  <LEFT+1
        BCS  .clear
        PHA                     ; in the place of a return address
        PHA
        JMP  main

quit:   JMP  (DOSVEC)

cio:    LDX  <FIRST
        LDA  <SECOND
        JSR  CIOV
        STA  <RESULT
        STY  <RESULT+1
        RTS

stack_pointer:
        LDA  <FP
        STA  <RESULT
        LDA  <FP+1
        STA  <RESULT+1
        RTS

heap_start:
        LDA  #<free
        STA  <RESULT
        LDA  #>free
        STA  <RESULT+1
        RTS

set_limit:
        LDA  <FIRST
        STA  <LIMIT
        LDA  <FIRST+1
        STA  <LIMIT+1
        RTS

call_indirect:
        JMP  (LEFT)

; From FIRST to SECOND, THIRD bytes, the lowest first.
move:   LDY  #0
        LDX  <THIRD+1
        BEQ  .rest
.page:  LDA  (FIRST),Y
        STA  (SECOND),Y
        INY
        BNE  .page
        INC  <FIRST+1
        INC  <SECOND+1
        DEX
        BNE  .page
.rest:  LDX  <THIRD
        BEQ  .done
.byte:  LDA  (FIRST),Y
        STA  (SECOND),Y
        INY
        DEX
        BNE  .byte
.done:  RTS

; Runtime errors. X has the address of the bad pointer.
bad_divisor:
        LDA  #1
        JMP  trapped
bad_index:
        LDA  #2
        JMP  trapped
bad_value:
        LDA  #3
        JMP  trapped
bad_pointer:
        LDA  <0,X
        STA  <SECOND
        LDA  <1,X
        STA  <SECOND+1
        LDA  #4
        JMP  trapped
overflow:
        LDA  <STACK_TOP
        STA  <FP
        LDA  <STACK_TOP+1
        STA  <FP+1
        LDA  #6
trapped:
        STA  <FIRST
        LDA  #0
        STA  <FIRST+1
        JMP  trap

; Lowers FP by LEFT.
grow:   SEC
        LDA  <FP
        SBC  <LEFT
        STA  <FP
        LDA  <FP+1
        SBC  <LEFT+1
        STA  <FP+1
        BCS  check_stack
        JMP  overflow
next_page:
        DEC  <FP+1
check_stack:
        LDA  <LIMIT+1
        CMP  <FP+1
        BCS  overflow
        RTS

; The 6502's stack is half full. Moves it all among the frames, and goes on at X and A with an
; empty one, from which the routine returns to `surface`.
deepen: STA  <LEFT
        STX  <LEFT+1
        TSX
        TXA
        SEC
        SBC  #2                 ; the complement of the bytes to move and three more
        CLC
        ADC  <FP
        STA  <FP
        BCS  .room
        JSR  next_page
.room:  LDY  #0
        LDA  <SPILLED
        STA  (FP),Y
        INY
        LDA  <SPILLED+1
        STA  (FP),Y
        INY
        TXA
        EOR  #0FFH
        STA  (FP),Y
        TAX
.move:  PLA
        INY
        STA  (FP),Y
        DEX
        BNE  .move
        LDA  <FP
        STA  <SPILLED
        LDA  <FP+1
        STA  <SPILLED+1
        LDA  #>surface-1
        PHA
        LDA  #<surface-1
        PHA
        JMP  (LEFT)

surface:
        LSR  <REST              ; its top bit says whether this is for `escape`
restore:
        LDX  #0FFH
        TXS
        LDY  #2
        LDA  (SPILLED),Y
        TAX
        CLC
        ADC  #2
        TAY
        SEC
        ADC  <SPILLED
        STA  <FP
        LDA  <SPILLED+1
        ADC  #0
        STA  <FP+1
.move:  LDA  (SPILLED),Y
        PHA
        DEY
        DEX
        BNE  .move
        LDY  #1
        LDA  (SPILLED),Y
        TAX
        DEY
        LDA  (SPILLED),Y
        STA  <SPILLED
        STX  <SPILLED+1
        BIT  <REST
        BMI  escape
        RTS

; Keeps FP and the caller's S at LEFT.
anchor: LDY  #0
        LDA  <FP
        STA  (LEFT),Y
        INY
        LDA  <FP+1
        STA  (LEFT),Y
        INY
        TSX
        INX
        INX
        TXA
        STA  (LEFT),Y
        RTS

; Goes to RIGHT with the stacks that the anchor at LEFT has.
escape: SEC
        ROR  <REST
        LDY  #0
        LDA  <SPILLED
        CMP  (LEFT),Y
        INY
        LDA  <SPILLED+1
        SBC  (LEFT),Y
        BCC  restore
        LDA  (LEFT),Y
        STA  <FP+1
        DEY
        LDA  (LEFT),Y
        STA  <FP
        LDY  #2
        LDA  (LEFT),Y
        TAX
        TXS
        JMP  (RIGHT)

; Arithmetic on LEFT and RIGHT, into LEFT.
multiply:
        LDX  <RIGHT+1
        BEQ  .ready
        LDA  <LEFT+1            ; the smaller factor sets the number of passes
        STA  <RIGHT+1
        STX  <LEFT+1
        LDA  <LEFT
        LDX  <RIGHT
        STA  <RIGHT
        STX  <LEFT
.ready: LDX  #0
        LDY  #0
.bit:   LSR  <RIGHT+1
        ROR  <RIGHT
        BCC  .next
        CLC
        TXA
        ADC  <LEFT
        TAX
        TYA
        ADC  <LEFT+1
        TAY
.next:  ASL  <LEFT
        ROL  <LEFT+1
        LDA  <RIGHT
        ORA  <RIGHT+1
        BNE  .bit
        STX  <LEFT
        STY  <LEFT+1
        RTS

; The remainder is left in REST.
divide_unsigned:
        LDA  #0
        STA  <REST+1
        LDX  #16
        LDY  <RIGHT+1
        BEQ  .small
        LDY  <LEFT+1            ; the quotient is one byte
        STY  <REST
        STA  <LEFT+1
        LDX  #8
.large: ASL  <LEFT
        ROL  <REST
        ROL  <REST+1
        LDA  <REST
        SEC
        SBC  <RIGHT
        TAY
        LDA  <REST+1
        SBC  <RIGHT+1
        BCC  .next
        STA  <REST+1
        STY  <REST
        INC  <LEFT
.next:  DEX
        BNE  .large
        RTS
.small: ASL  <LEFT
        ROL  <LEFT+1
        ROL  A
        BCS  .take
        CMP  <RIGHT
        BCC  .on
.take:  SBC  <RIGHT
        INC  <LEFT
.on:    DEX
        BNE  .small
        STA  <REST
        RTS

modulo_unsigned:
        JSR  divide_unsigned
        LDA  <REST
        STA  <LEFT
        LDA  <REST+1
        STA  <LEFT+1
        RTS

divide: LDA  <LEFT+1
        EOR  <RIGHT+1
        PHP
        JSR  magnitudes
        JSR  divide_unsigned
        JMP  signed
modulo: LDA  <LEFT+1
        PHP
        JSR  magnitudes
        JSR  modulo_unsigned
signed: LDX  #LEFT
        PLP
        BMI  negate
        RTS

magnitudes:
        LDX  #LEFT
        JSR  .one
        LDX  #RIGHT
.one:   LDA  <1,X
        BMI  negate
        RTS
negate: SEC
        LDA  #0
        SBC  <0,X
        STA  <0,X
        LDA  #0
        SBC  <1,X
        STA  <1,X
        RTS

shift_left:
        JSR  shift_count
        BEQ  .done
.bit:   ASL  <LEFT
        ROL  <LEFT+1
        DEX
        BNE  .bit
.done:  RTS

shift_right:
        JSR  shift_count
        BEQ  .done
.bit:   LSR  <LEFT+1
        ROR  <LEFT
        DEX
        BNE  .bit
.done:  RTS

shift_count:
        LDX  #16
        LDA  <RIGHT+1
        BNE  .done
        LDX  <RIGHT
.done:  RTS
