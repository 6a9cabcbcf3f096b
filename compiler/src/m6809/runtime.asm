; The part of the 6809's runtime that cannot be Pascal. All of it can be re-entered. Two operands
; come in X and D, and one in D. The program supplies main, trap and the addresses of its board.

start:  LDS  #s_top
        LDU  #u_top
        LDX  #limit
        CLRA
.clear: STA  ,X+
        CMPX #free
        BCS  .clear
        JMP  main

; The emulator takes this loop for the end.
quit:   ORCC #50H
.stay:  BRA  .stay

stack_pointer:
        TFR  U,D
        RTS

heap_start:
        LDD  #free
        RTS

set_limit:
        ADDD #u_margin
        STD  limit
        RTS

; Sets the masks of FIRQ and IRQ as B has them, and gives the old ones.
set_mask:
        PSHS B
        TFR  CC,B
        TFR  B,A
        ANDA #0AFH
        ORA  ,S+
        TFR  A,CC
        ANDB #50H
        CLRA
        RTS

; D bytes to X, from the address on U, the lowest first.
move:   PSHS Y
        PULU Y
        PSHS D
        LSRB
        BCC  .even
        LDA  ,Y+
        STA  ,X+
.even:  PULS D
        ANDB #0FEH
        PSHS X
        ADDD ,S
        STD  ,S
        BRA  .test
.word:  LDD  ,Y++
        STD  ,X++
.test:  CMPX ,S
        BNE  .word
        PULS X,Y,PC

; Before a frame of D bytes is made.
check_stacks:
        ADDD limit
        BCS  overflow
        PSHS U
        CMPD ,S++
        BHI  overflow
        CMPS #s_limit
        BCS  overflow
        RTS

; Runtime errors.
bad_divisor:
        LDB  #1
        BRA  trapped
bad_index:
        LDB  #2
        BRA  trapped
bad_value:
        LDB  #3
        BRA  trapped
bad_pointer:
        LDB  #4
        BRA  trapped
overflow:
        LDB  #6
        BRA  trapped
unhandled:
        LDB  #16
trapped:
        CLRA
        PSHU D
        CLRB
        PSHU D
        JMP  trap

multiply:
        PSHS D,X
        LDA  2,S
        MUL
        STB  2,S
        LDA  ,S
        LDB  3,S
        MUL
        ADDB 2,S
        STB  2,S
        LDA  1,S
        LDB  3,S
        MUL
        ADDA 2,S
        LEAS 4,S
        RTS

; Gives the remainder in D, and the quotient in X.
modulo_unsigned:
        PSHS D,X
        LDX  #16
        CLRB
        TSTA
        BEQ  .bit
        LDX  #8                 ; the quotient is one byte
        LDD  2,S
        STB  2,S
        CLR  3,S
        TFR  A,B
        CLRA
.bit:   ASL  3,S
        ROL  2,S
        ROLB
        ROLA
        CMPD ,S
        BCS  .next
        SUBD ,S
        INC  3,S
.next:  LEAX -1,X
        BNE  .bit
        LEAS 2,S
        PULS X,PC

divide_unsigned:
        BSR  modulo_unsigned
        TFR  X,D
        RTS

divide: PSHS X
        PSHS A
        EORA 1,S
        STA  1,S
        PULS A
        BSR  magnitudes
        BSR  divide_unsigned
        BRA  signed
modulo: PSHS X
        BSR  magnitudes
        BSR  modulo_unsigned
signed: TST  ,S++
        BMI  negate
        RTS

magnitudes:
        BSR  .one
        EXG  D,X
        BSR  .one
        EXG  D,X
        RTS
.one:   TSTA
        BMI  negate
        RTS
negate: NEGA
        NEGB
        SBCA #0
        RTS

shift_left:
        BSR  shift_count
        BEQ  .done
.bit:   ASLB
        ROLA
        LEAX -1,X
        BNE  .bit
.done:  RTS

shift_right:
        BSR  shift_count
        BEQ  .done
.bit:   LSRA
        RORB
        LEAX -1,X
        BNE  .bit
.done:  RTS

shift_count:
        EXG  D,X
        CMPX #16
        BLS  .done
        LDX  #16
.done:  LEAX ,X
        RTS
