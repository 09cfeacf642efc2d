' The ribbon's buttons. ribbon.py decides what each does, and Ask takes the steps that only Excel can.
' A formula can call any Function here, even a private one, so there are only Subs. Starting any work
' takes a ribbon's control, which neither a formula nor a shape in a workbook can supply.
Option Explicit
Option Private Module

Private Const EXPORTS As String = "Exports,*.csv;*.txt;*.tsv;*.xlsx;*.xlsm;*.xlsb;*.xls;*.ods,All files,*.*"

Public Sub FuzzyinvButton(control As IRibbonControl)
    Dim chosen As Variant, bookName As String, action As String, book As Object
    ' Excel cannot open two workbooks of one name, so new files must not be named like these.
    action = control.Id
    For Each book In Workbooks
        action = action & "|" & book.Name
    Next
    Select Case control.Id
        Case "start"
            chosen = Application.GetOpenFilename(EXPORTS, 1, "Choose your exports (hold Ctrl for several)", , True)
            If IsArray(chosen) Then Ask action & vbLf & Join(chosen, vbLf)
        Case "plan", "sent"
            If Not ActiveWorkbook Is Nothing Then bookName = ActiveWorkbook.FullName
            Ask action & vbLf & bookName & vbLf & Application.DefaultFilePath
        Case "template", "check"
            Ask control.Id
    End Select
End Sub

' Excel's timer calls this while a task runs. It starts none.
Public Sub FuzzyinvWatch()
    Ask "watch"
End Sub

Private Sub Ask(ByVal request As String)
    Dim steps As Variant, detail As String, i As Long
    On Error GoTo noPython
    steps = ThisWorkbook.CallRibbon(request)
    On Error GoTo refused
    For i = LBound(steps) To UBound(steps) Step 2
        detail = steps(i + 1)
        Select Case steps(i)
            Case "status": Application.StatusBar = IIf(detail = "", False, detail)
            Case "wait": Application.OnTime Now + TimeSerial(0, 0, 1), "'" & ThisWorkbook.Name & "'!FuzzyinvWatch"
            Case "copy": ActiveWorkbook.SaveCopyAs detail: Ask "copied"
            Case "open": Workbooks.Open detail
            Case "new": ThisWorkbook.Mend Workbooks.Add(detail)
            Case "say": MsgBox detail, vbInformation, "fuzzyinv"
            Case "warn": MsgBox detail, vbExclamation, "fuzzyinv"
            Case "offer": If MsgBox(detail, vbYesNo + vbDefaultButton2, "fuzzyinv") = vbYes Then Ask "stop"
        End Select
    Next
    Exit Sub
noPython:
    detail = "Python did not answer. Close Excel and double-click install-windows.cmd, which mends the " & _
        "set-up or names the cause. If access is denied, your company bars Excel from starting programs: " & _
        "use the Lite edition, fuzzyinv-lite.xlsx."
    MsgBox detail & vbLf & vbLf & Err.Description, vbExclamation, "fuzzyinv"
    Application.StatusBar = False
    Exit Sub
refused:
    MsgBox "Excel could not save or open " & detail & vbLf & vbLf & Err.Description, vbExclamation, "fuzzyinv"
    If steps(i) <> "copy" Then Resume Next
End Sub
