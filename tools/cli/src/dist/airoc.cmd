@echo off
rem Runs the airoc command. JAVA_HOME chooses the Java, and JAVA_OPTS adds to its options.
setlocal
set "AIROC_JAVA=java"
if defined JAVA_HOME set "AIROC_JAVA=%JAVA_HOME%\bin\java"
"%AIROC_JAVA%" -Xms8m %JAVA_OPTS% -jar "%~dp0..\lib\airoc.jar" %*
exit /b %ERRORLEVEL%
