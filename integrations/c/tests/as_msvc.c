/* What Microsoft's C runtime has and MinGW's lacks, so that MSVC's archive can be linked without Microsoft's SDK. */

int _fltused;
const void *type_info_vtable __asm__("??_7type_info@@6B@");
__asm__(".globl __chkstk\n__chkstk: jmp ___chkstk_ms");
