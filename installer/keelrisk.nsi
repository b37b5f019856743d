; The Windows set-up program: for one user, with no administrator.
; installer/bundle.py defines VERSION, FILES, REMOVAL, ICON and TARGET.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include LogicLib.nsh
!include MUI2.nsh
!include x64.nsh

!define CLASSES "Software\Classes"
!define STUDY "KeelRisk.Study"
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\KeelRisk"

Name "KeelRisk ${VERSION}"
OutFile "${TARGET}"
InstallDir "$LOCALAPPDATA\Programs\KeelRisk"
InstallDirRegKey HKCU "${UNINSTALL}" "InstallLocation"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\KeelRisk.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows does not let a running program be opened for writing.
!macro RequireClosed PROGRAM
  ${DoWhile} ${FileExists} "${PROGRAM}"
    ClearErrors
    FileOpen $0 "${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL "Close KeelRisk, then choose Retry." /SD IDCANCEL IDCANCEL`
      Abort
    ${EndIf}
  ${Loop}
!macroend

!macro RefreshAssociations
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
    MessageBox MB_ICONSTOP "KeelRisk needs 64-bit Windows." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  ; Only an earlier version's own uninstaller knows its files. With _?= it runs in place, and so can be waited for.
  ReadRegStr $1 HKCU "${UNINSTALL}" "InstallLocation"
  ${If} $1 != ""
  ${AndIf} ${FileExists} "$1\Uninstall KeelRisk.exe"
    !insertmacro RequireClosed "$1\KeelRisk.exe"
    ExecWait '"$1\Uninstall KeelRisk.exe" /S _?=$1' $2
    ${If} $2 != 0
      Abort "The earlier version could not be removed. Close KeelRisk and start again."
    ${EndIf}
    Delete "$1\Uninstall KeelRisk.exe"
    RMDir "$1"
  ${EndIf}

  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\Uninstall KeelRisk.exe"
  File /r "${FILES}"
  CreateShortcut "$SMPROGRAMS\KeelRisk.lnk" "$INSTDIR\KeelRisk.exe"

  WriteRegStr HKCU "${CLASSES}\.keelrisk" "" "${STUDY}"
  WriteRegStr HKCU "${CLASSES}\${STUDY}" "" "KeelRisk study"
  WriteRegStr HKCU "${CLASSES}\${STUDY}\DefaultIcon" "" "$INSTDIR\KeelRisk.exe,0"
  WriteRegStr HKCU "${CLASSES}\${STUDY}\shell\open\command" "" '"$INSTDIR\KeelRisk.exe" "%1"'
  !insertmacro RefreshAssociations

  WriteRegStr HKCU "${UNINSTALL}" "DisplayName" "KeelRisk"
  WriteRegStr HKCU "${UNINSTALL}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL}" "DisplayIcon" "$INSTDIR\KeelRisk.exe,0"
  WriteRegStr HKCU "${UNINSTALL}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL}" "UninstallString" '"$INSTDIR\Uninstall KeelRisk.exe"'
  WriteRegStr HKCU "${UNINSTALL}" "QuietUninstallString" '"$INSTDIR\Uninstall KeelRisk.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL}" "NoRepair" 1
SectionEnd

Section Uninstall
  !insertmacro RequireClosed "$INSTDIR\KeelRisk.exe"
  !insertmacro RequireClosed "$INSTDIR\keelrisk-cli.exe"
  !include "${REMOVAL}"
  Delete "$INSTDIR\Uninstall KeelRisk.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\KeelRisk.lnk"

  ReadRegStr $0 HKCU "${CLASSES}\.keelrisk" ""
  ${If} $0 == "${STUDY}"
    DeleteRegValue HKCU "${CLASSES}\.keelrisk" ""
    DeleteRegKey /ifempty HKCU "${CLASSES}\.keelrisk"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${STUDY}"
  DeleteRegKey HKCU "${UNINSTALL}"
  !insertmacro RefreshAssociations
SectionEnd
