; The restarts and routines of NAS-SYS 3, written from their documented contracts. There are no
; commands and no prompt. The tables `routines` and `key_codes` are put on the end by monitor.rs.

PORT0   EQU 0C00H
KMAP    EQU 0C01H
ARGC    EQU 0C0AH
ARGN    EQU 0C0BH
ARG1    EQU 0C0CH
NUMN    EQU 0C20H
NUMV    EQU 0C21H
CURSOR  EQU 0C29H
STAB    EQU 0C71H
OUTTAB  EQU 0C73H
INTAB   EQU 0C75H
JPUOUT  EQU 0C77H
JPUIN   EQU 0C7AH
JPNMI   EQU 0C7DH
LINE1   EQU 080AH
LINE15  EQU 0B8AH
LINE16  EQU 0BCAH

reset:  LD   SP,1000H
        JP   start
        ORG  08H
rin:    CALL in
        RET  C
        JR   rin
        ORG  10H
rcal:   JP   near
        ORG  18H
scal:   JP   numbered
        ORG  20H
brkpt:  JP   mret
        ORG  28H
prs:    JP   inline
        ORG  30H
rout:   PUSH HL
        LD   HL,OUTTAB
        JR   through
        ORG  38H
rdel:   EX   (SP),HL
        EX   (SP),HL
        DEC  A
        RET  Z
        JR   rdel

in:     PUSH HL
        LD   HL,INTAB
through:
        CALL ate
        POP  HL
nothing:
        RET

; Runs the table whose pointer is at HL, until a routine returns carry.
ate:    PUSH BC
        PUSH DE
        LD   E,(HL)
        INC  HL
        LD   D,(HL)
        EX   DE,HL
.next:  LD   E,(HL)
        INC  HL
        OR   A
        INC  E
        DEC  E
        JR   Z,.done
        PUSH HL
        PUSH AF
        CALL scali
        POP  HL
        JR   C,.taken
        LD   A,H
        POP  HL
        JR   .next
.taken: POP  HL
.done:  POP  DE
        POP  BC
        RET

        ORG  66H
nmi:    JP   JPNMI

start:  LD   HL,PORT0
        LD   DE,PORT0+1
        LD   BC,STAB-PORT0
        LD   (HL),B
        LDIR
        LD   HL,workspace
        LD   DE,STAB
        LD   C,15
        LDIR
        CALL clear
mret:   RST  18H                ; the emulator ends the run here
        DB   5BH
workspace:
        DW   routines-0B6H,screen_only,keyboard_and_serial
        JP   nothing
        JP   nothing
        JP   mret
screen_only:
        DB   65H,0
keyboard_and_serial:
        DB   7DH,70H,0

; RCAL and SCAL go to their routine with every register intact. This takes the byte after the
; caller's restart into E, and the address after it into HL; the stack has DE, AF, HL and the way back.
near:   PUSH HL
        PUSH AF
        PUSH DE
        CALL operand
        LD   A,E
        RLA
        SBC  A,A
        LD   D,A
        ADD  HL,DE
        JR   enter
numbered:
        PUSH HL
        PUSH AF
        PUSH DE
        CALL operand
        JR   look_up
scalj:  PUSH HL
        PUSH AF
        PUSH DE
        LD   DE,(ARGC)
        JR   look_up
scali:  PUSH HL
        PUSH AF
        PUSH DE
look_up:
        LD   A,E
        SUB  5BH
        CP   25H
        JR   NC,mret
        LD   D,0
        LD   HL,(STAB)
        ADD  HL,DE
        ADD  HL,DE
        LD   E,(HL)
        INC  HL
        LD   D,(HL)
        EX   DE,HL
enter:  POP  DE
        POP  AF
        EX   (SP),HL
        RET

operand:
        LD   HL,8
        ADD  HL,SP
        LD   E,(HL)
        INC  HL
        LD   D,(HL)
        INC  DE
        LD   (HL),D
        DEC  HL
        LD   (HL),E
        EX   DE,HL
        DEC  HL
        LD   E,(HL)
        INC  HL
        RET

inline: EX   (SP),HL
        LD   A,(HL)
        INC  HL
        EX   (SP),HL
        OR   A
        RET  Z
        RST  30H
        JR   inline

tdel:   XOR  A
        LD   B,A
.wait:  RST  38H
        RST  38H
        DJNZ .wait
        RET

fflp:   PUSH HL
        LD   HL,PORT0
        XOR  (HL)
        OUT  (0),A
        LD   A,(HL)
        OUT  (0),A
        POP  HL
        RET

mflp:   LD   A,(PORT0)
        XOR  10H
        LD   (PORT0),A
        OUT  (0),A
        RET

args:   LD   HL,(ARG1)
        LD   DE,(ARG1+2)
        LD   BC,(ARG1+4)
        RET

; Scans every row into the key map. D is left with the place of a newly pressed key, plus one.
rkbd:
kbd:    LD   A,2
        CALL fflp
        LD   HL,KMAP
        LD   DE,1
.row:   IN   A,(0)
        CPL
        AND  7FH
        LD   C,(HL)
        LD   (HL),A
        XOR  C
        AND  (HL)
        CALL NZ,newly
        LD   A,1
        CALL fflp
        INC  HL
        LD   A,E
        ADD  A,8
        LD   E,A
        CP   64
        JR   C,.row
        LD   A,D
        OR   A
        RET  Z
        LD   HL,KMAP            ; SHIFT
        LD   C,(HL)
        BIT  4,C
        JR   Z,.plain
        ADD  A,64
.plain: CALL code_of            ; CTRL
        BIT  3,C
        JR   Z,.graph
        XOR  40H
.graph: LD   HL,KMAP+5
        BIT  6,(HL)
        JR   Z,.done
        XOR  80H
.done:  SCF
        RET

; A has the new keys of the row whose first place is E. Those that only modify do not count.
newly:  LD   C,A
        LD   B,E
.bit:   SRL  C
        JR   NC,.next
        LD   A,B
        ADD  A,64
        CALL code_of
        OR   A
        JR   Z,.next
        LD   D,B
.next:  INC  B
        INC  C
        DEC  C
        JR   NZ,.bit
        RET

code_of:
        PUSH HL
        PUSH DE
        LD   HL,key_codes-1
        LD   E,A
        LD   D,0
        ADD  HL,DE
        LD   A,(HL)
        POP  DE
        POP  HL
        RET

blink:  LD   HL,(CURSOR)
        LD   D,(HL)
        LD   (HL),"_"
        RST  08H
        LD   (HL),D
        RET

inlin:  PUSH HL
.key:   CALL blink
        RST  30H
        CP   0DH
        JR   NZ,.key
        LD   HL,(CURSOR)
        LD   DE,-64
        ADD  HL,DE
        EX   DE,HL
        POP  HL
        RET

num:    LD   A,(DE)
        INC  DE
        CP   " "
        JR   Z,num
        DEC  DE
        LD   HL,0
        XOR  A
        LD   (NUMN),A
.digit: LD   (NUMV),HL          ; a blank or a margin ends it
        LD   A,(DE)
        AND  0DFH
        RET  Z
        LD   A,(DE)
        SUB  "0"
        CP   10
        JR   C,.take
        SUB  17
        CP   6
        CCF
        RET  C
        ADD  A,10
.take:  ADD  HL,HL
        RET  C
        ADD  HL,HL
        RET  C
        ADD  HL,HL
        RET  C
        ADD  HL,HL
        RET  C
        OR   L
        LD   L,A
        INC  DE
        LD   A,(NUMN)
        INC  A
        LD   (NUMN),A
        JR   .digit

rlin:   LD   BC,ARG1
        XOR  A
        LD   (ARGN),A
.next:  CALL num
        RET  C
        LD   A,(NUMN)
        OR   A
        RET  Z
        LD   A,L
        LD   (BC),A
        INC  BC
        LD   A,H
        LD   (BC),A
        INC  BC
        LD   HL,ARGN
        INC  (HL)
        LD   A,10
        CP   (HL)
        JR   NC,.next
        RET

tx1:    CALL tbcd3
        EX   DE,HL
        CALL tbcd3
        EX   DE,HL
        RET
tbcd3:  LD   A,H
        CALL tbcd2
        LD   A,L
        CALL tbcd2
        JR   space
tbcd2:  PUSH AF
        ADD  A,C
        LD   C,A
        POP  AF
b2hex:  PUSH AF
        RRA
        RRA
        RRA
        RRA
        CALL b1hex
        POP  AF
b1hex:  AND  0FH
        ADD  A,90H
        DAA
        ADC  A,40H
        DAA
        RST  30H
        RET

sp2:    CALL space
space:  LD   A," "
        RST  30H
        RET
errm:   RST  28H
        DB   "Error",0
crlf:   LD   A,0DH
        RST  30H
        RET

xout:   OR   A
srlx:   PUSH AF
        OUT  (1),A
.wait:  IN   A,(2)
        BIT  6,A
        JR   Z,.wait
        POP  AF
        RET

xkbd:
srlin:  IN   A,(2)
        RLA
        RET  NC
        IN   A,(1)
        RET

sout:   LD   C,0
.byte:  LD   A,(HL)
        CALL srlx
        ADD  A,C
        LD   C,A
        INC  HL
        DJNZ .byte
        RET

nnom:   LD   HL,screen_only
nom:    PUSH HL
        LD   HL,(OUTTAB)
        EX   (SP),HL
        LD   (OUTTAB),HL
        POP  HL
        RET

nnim:   LD   HL,keyboard_and_serial
nim:    PUSH HL
        LD   HL,(INTAB)
        EX   (SP),HL
        LD   (INTAB),HL
        POP  HL
        RET

uout:   JP   JPUOUT
uin:    JP   JPUIN

cpos:   LD   A,L
        AND  0C0H
        ADD  A,10
        LD   L,A
        RET

crt:    PUSH AF
        LD   HL,(CURSOR)
        CALL show
        POP  AF
        OR   A
        RET

; Obeys the code in A, with the cursor in HL. The margins hold 0, by which the cursor skips them.
show:   CP   " "
        JR   NC,store
        OR   A
        RET  Z
        CP   0AH
        RET  Z
        CP   0CH
        JR   Z,clear
        CP   0DH
        JR   Z,new_line
        CP   08H
        JR   Z,rub_out
        LD   DE,-64
        CP   13H
        JR   Z,by_line
        LD   DE,64
        CP   14H
        JR   Z,by_line
        CP   11H
        JR   Z,left
        CP   12H
        JR   Z,right
        CP   15H
        JR   Z,delete
        CP   16H
        JR   Z,insert
        CP   17H
        JR   Z,home
        CP   18H
        JR   Z,fresh_line
        CP   1BH
        JR   Z,wipe
store:  LD   (HL),A
right:  INC  HL
        LD   A,H
        CP   0CH
        JR   NC,scroll
        LD   A,(HL)
        OR   A
        JR   Z,right
settle: LD   DE,LINE16
        OR   A
        SBC  HL,DE
        ADD  HL,DE
        JR   Z,scroll
place:  LD   (CURSOR),HL
        RET

fresh_line:
        LD   B,L
        CALL cpos
        CP   B
        RET  Z
new_line:
        CALL cpos
        LD   DE,64
        ADD  HL,DE
        LD   A,H
        CP   0CH
        JR   C,settle
scroll: LD   HL,LINE1+64
        LD   DE,LINE1
        LD   BC,LINE15-LINE1-16
        LDIR
        LD   HL,LINE15
wipe:   CALL cpos
        PUSH HL
        LD   B,48
.cell:  LD   (HL)," "
        INC  HL
        DJNZ .cell
        POP  HL
home:   CALL cpos
        JR   place

by_line:
        ADD  HL,DE
        EX   DE,HL
        LD   HL,-LINE1
        ADD  HL,DE
        RET  NC
        LD   HL,10-LINE16
        ADD  HL,DE
        RET  C
        EX   DE,HL
        JR   place

rub_out:
        CALL left
        LD   HL,(CURSOR)
        LD   (HL)," "
        RET
left:   DEC  HL
        BIT  3,H
        RET  Z
        LD   A,(HL)
        OR   A
        JR   Z,left
        JR   place

delete: INC  HL
        LD   A,(HL)
        DEC  HL
        OR   A
        LD   (HL)," "
        RET  Z
        LD   (HL),A
        INC  HL
        JR   delete

insert: LD   B," "
.cell:  LD   A,(HL)
        OR   A
        RET  Z
        LD   (HL),B
        LD   B,A
        INC  HL
        JR   .cell

clear:  LD   HL,0800H
        LD   DE,0801H
        LD   BC,63
        LD   (HL),B
        LDIR
        LD   HL,LINE1
        CALL wipe
        LD   HL,0800H
        LD   BC,960
        LDIR
        RET
