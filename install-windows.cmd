@echo off
rem Double-click to install or upgrade fuzzyinv and its Excel add-in, for this user alone.
rem To install somewhere else, drag a folder onto this file.
setlocal
set "STATUS=2"
set "TARGET=%LOCALAPPDATA%\fuzzyinv"
if not "%~1"=="" set "TARGET=%~f1\fuzzyinv"
set "OURS=%TARGET%\Scripts\python.exe"
set "PROJECT=%~dp0."
set "PYTHON="
rem Python's install manager would otherwise download a Python, unseen, when we only look for one.
set "PYTHON_MANAGER_AUTOMATIC_INSTALL=false"
set "PYTHON_MANAGER_DEFAULT_PLATFORM=-64"
if not exist "%PROJECT%\pyproject.toml" goto zipped

rem An earlier install is kept if its Python still runs.
set "TRIED=%OURS%"
call :try
if defined PYTHON goto install
for %%P in (py python) do call :try_command %%P
for %%V in (15 14 13 12 11) do call :try_version %%V
if not defined PYTHON goto no_python

echo Making a Python environment in "%TARGET%"
set "AFRESH="
if exist "%TARGET%\pyvenv.cfg" set "AFRESH=--clear"
"%PYTHON%" -E -P -m venv %AFRESH% "%TARGET%"
if errorlevel 1 goto failed

:install
echo Installing fuzzyinv. The first time, this downloads its libraries and takes a few minutes.
"%OURS%" -E -P -m pip install --quiet --disable-pip-version-check "%PROJECT%"
if errorlevel 1 goto failed
"%OURS%" -E -P -m xl_addin addin install
if errorlevel 1 goto end
echo.
"%OURS%" -E -P -m xl_addin addin doctor
set "STATUS=%ERRORLEVEL%"
goto end

:zipped
echo This file needs the rest of the project beside it. If it is inside a zip file, right-click
echo that file, choose Extract All, and double-click install-windows.cmd in the new folder.
goto end

:no_python
echo No suitable Python was found. It must be 3.11 or later, and x64 even on an ARM computer.
echo Get the Python install manager from python.org, and type this in Command Prompt:
echo     py install 3.15-64
echo Neither needs administrator rights. Then double-click this file again.
goto end

:failed
echo.
echo fuzzyinv was not installed, for the reason above. Close Excel, check the internet connection
echo and try again. If your company bars this, use workbooks\fuzzyinv-lite.xlsx, which needs no Python.

:end
echo.
pause
exit /b %STATUS%

rem Where python.org's installer and its install manager put each version.
:try_version
set "TRIED=%LOCALAPPDATA%\Programs\Python\Python3%1\python.exe"
call :try
set "TRIED=%LOCALAPPDATA%\Python\pythoncore-3.%1-64\python.exe"
call :try
set "TRIED=%ProgramFiles%\Python3%1\python.exe"
goto try

:try_command
set "TRIED=%1"

rem xlwings' DLL and scipy come only for x64, and Windows hides what the Store's Python writes from Excel.
:try
if defined PYTHON exit /b
"%TRIED%" -E -P -c "import sys, sysconfig; sys.exit(42 if sysconfig.get_platform() == 'win-amd64' and 'windowsapps' not in sys.base_prefix.lower() else 1)" >nul 2>nul
rem A Python before 3.11 refuses -P.
if "%ERRORLEVEL%"=="42" set "PYTHON=%TRIED%"
exit /b
